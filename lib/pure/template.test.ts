import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createFiller, namesIn } from './template';

function fill(templates, plain = {}, name = 'T') {
  const sources = new Map([
    ...Object.entries(plain).map(([key, plaintext]) => [key, { plaintext, template: false }]),
    ...Object.entries(templates).map(([key, plaintext]) => [key, { plaintext, template: true }]),
  ]);
  const filled = createFiller((key) => sources.get(key))(name);
  return filled.plaintext ?? filled;
}

/** T names T1, which names T2, and so on. */
const chain = (depth, link = (name) => `\${${name}}`) =>
  Object.fromEntries(Array.from({ length: depth }, (_, at) => [`T${at || ''}`, link(`T${at + 1}`)]));
const tricky = fc
  .array(
    fc.oneof(fc.constantFrom('$', '{', '}', '${', '$${', '${A}', '|url', '%', '$&'), fc.string({ unit: 'binary' })),
  )
  .map((pieces) => pieces.join(''));

test.each([
  ['${A}:${B|url}@host', 'a:p%40ss%2F%20%21%27%28%29%2A%25~%C3%A9@host'],
  ['$${A} $A $$ {A} $', '${A} $A $$ {A} $'],
  ['$$${A}', '$${A}'],
  ['${A}${A}}', 'aa}'],
  ['${a.b-1}', 'dotted'],
  ['', ''],
])('%j gives %j', (text, result) => {
  expect(fill({ T: text }, { A: 'a', B: "p@ss/ !'()*%~é", 'a.b-1': 'dotted' })).toBe(result);
});

test.each(['${', '${}', '${A', '${ A }', '${A|base64}', '${A:-x}', '${-A}', '${${A}}', `\${${'A'.repeat(129)}}`])(
  '%j is no template',
  (text) => {
    expect(fill({ T: text }, { A: 'a' })).toEqual({ fault: 'syntax', names: ['T'] });
    expect(namesIn(text)).toEqual([]);
  },
);

test('text that comes out of a secret is never expanded again, however deep', () => {
  fc.assert(
    fc.property(tricky, (text) => {
      const escaped = text.replaceAll('${', () => '$${');
      expect(fill({ T: '<${U}>', U: '${V}' }, { V: text, A: 'no' })).toBe(`<${text}>`);
      expect(fill({ T: '<${U}>', U: escaped }, { A: 'no' })).toBe(`<${text}>`);
    }),
  );
});

test('a value that went through |url comes back whole from every part of a URL', () => {
  fc.assert(
    fc.property(tricky, (text) => {
      const url = new URL(fill({ T: 'postgresql://u${V|url}:p${V|url}@host/d${V|url}?q=${V|url}' }, { V: text }));
      expect([url.username, url.password, url.pathname].map(decodeURIComponent)).toEqual(
        ['u', 'p', '/d'].map((start) => start + text),
      );
      expect(url.searchParams.get('q')).toBe(text);
    }),
  );
});

test('a missing name and a cycle are told with the way to them', () => {
  expect(fill({ T: '${U}', U: '${V}' })).toEqual({ fault: 'missing', names: ['T', 'U', 'V'] });
  expect(fill({ T: '${U}', U: '${T}' })).toEqual({ fault: 'cycle', names: ['T', 'U', 'T'] });
  expect(fill({ T: '${T}' })).toEqual({ fault: 'cycle', names: ['T', 'T'] });
});

test('templates nest 10 deep and no deeper, in whichever order they are filled', () => {
  expect(fill(chain(10), { T10: 'end' })).toBe('end');
  expect(fill(chain(11), { T11: 'end' }).fault).toBe('too deep');
  expect(fill({ ...chain(10), S: '${T5}${T}' }, { T10: 'end' }, 'S').fault).toBe('too deep');
  expect(fill(chain(20_000)).fault).toBe('too deep');
});

test('a result may be 256 KiB, counted in bytes and after encoding', () => {
  const half = 'é'.repeat(64 * 1024);
  expect(fill({ T: '${A}${A}' }, { A: half })).toBe(half + half);
  expect(fill({ T: '${A}${A}.' }, { A: half })).toEqual({ fault: 'too large', names: ['T'] });
  expect(fill({ T: '${A|url}' }, { A: half }).fault).toBe('too large');
});

test('each secret is looked at once, so ten levels of a thousand references are little work', () => {
  const templates = chain(10, (name) => `\${${name}}`.repeat(1000));
  const asked = [];
  const filled = createFiller((name) => {
    asked.push(name);
    return { plaintext: templates[name] ?? '', template: name in templates };
  })('T');
  expect([filled.plaintext, asked.length]).toEqual(['', 11]);
  expect(fill(templates, { T10: 'x' }).fault).toBe('too large');
});
