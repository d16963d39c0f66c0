import fs from 'node:fs';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import expected from '@/test/fixtures/import/expected.json';
import { anyValue } from '@/test/support/arbitraries';
import { readSecretsFile } from './read-file';

const read = (content, format) => Object.fromEntries(readSecretsFile(Buffer.from(content), { format }).plaintexts);
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each(Object.entries(expected))(
  'the sample %s reads as it should, with its format detected',
  (name, { values, source, warnsAbout = [], refusedAtLine }) => {
    const bytes = fs.readFileSync(`test/fixtures/import/${name}`);
    if (refusedAtLine) return expect(() => read(bytes)).toThrow(`line ${refusedAtLine}:`);
    expect(read(bytes)).toEqual(values);
    expect(readSecretsFile(bytes).source).toEqual(source && expect.stringContaining(source));
    expect(readSecretsFile(bytes).warnings.map((warning) => warning.name)).toEqual(warnsAbout);
  },
);

const CLEAN = {
  env: '# comment\nexport A=zoë\n\nB="x y"\n',
  json: '{\n  "A": "zoë",\n  "B": "x y"\n}\n',
  yaml: '# comment\nA: zoë\nB: "x y"\n',
  properties: '! comment\nA=zoë\nB = x \\\n  y\n',
  csv: 'name,value\nA,zoë\nB,"x y"\n',
};
const SAVED_AS = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'no last line end': (text) => text.trimEnd(),
  'empty lines around it': (text) => `\n\n${text}\n\n`,
  'UTF-16 LE': (text) => utf16(`\ufeff${text}`),
  'UTF-16 BE': (text) => utf16(`\ufeff${text}`).swap16(),
};

test.each(Object.keys(SAVED_AS))('a file saved with %s reads as a clean one, in every format', (way) => {
  for (const [format, text] of Object.entries(CLEAN)) {
    expect(read(SAVED_AS[way](text), format)).toEqual({ A: 'zoë', B: 'x y' });
    expect(read(SAVED_AS[way](text))).toEqual({ A: 'zoë', B: 'x y' });
  }
});

test('a legacy code page is refused by name, never garbled', () => {
  for (const text of Object.values(CLEAN))
    expect(() => read(Buffer.from(text, 'latin1'))).toThrow(/not UTF-8.*Windows-1252/);
});

test('UTF-16 that has no mark or is cut short, and UTF-32, are refused with their cause', () => {
  const utf32 = (text) => Buffer.from(Uint32Array.from(`\ufeff${text}`, (sign) => sign.codePointAt(0)).buffer);
  for (const [format, text] of Object.entries(CLEAN))
    for (const named of [format, undefined]) {
      const ascii = text.replace('ë', 'e');
      for (const bytes of [utf16(ascii), utf16(ascii).swap16(), utf32(text)])
        expect(() => read(bytes, named)).toThrow('UTF-16 with no byte-order mark');
      for (const bytes of [utf16(text), utf16(`\ufeff${text}`).subarray(0, -1), utf16(`\ufeff${text}\ud800`)])
        expect(() => read(bytes, named)).toThrow('Save it as UTF-8');
    }
});

test.each([
  ['A=$HOME\nB="${A}"', { A: '$HOME', B: '${A}' }],
  ['A=file:///etc/hostname\nB=enc://AAAA', { A: 'file:///etc/hostname', B: 'enc://AAAA' }],
  ['A=\nB=""\nC= # nothing', { A: '', B: '', C: '' }],
  ["A = b c  \nB='#\\n'", { A: 'b c', B: '#\\n' }],
  ['A="one\r\ntwo"\r\n', { A: 'one\ntwo' }],
  ['{"db": {"ports": [1e3, 0.10]}, "on": false}', { db__ports__0: '1e3', db__ports__1: '0.10', on: 'false' }],
  ['a: 0x1F\nb: ~\nc: 2031-05-17\nd: |\n  one\n  two\n', { a: '0x1F', b: '~', c: '2031-05-17', d: 'one\ntwo\n' }],
  ['base: &base {user: app}\nprod:\n  <<: *base\n', { base__user: 'app', prod__user: 'app' }],
  ['Staging secrets;\n;\nVALUE;Name\n"a;b";A\n;\n007;B', { A: 'a;b', B: '007' }],
  ['Key\tValue\nA\t"one\ntwo"', { A: 'one\ntwo' }],
  ['sep=;\nname;value\nA;1,5', { A: '1,5' }],
])('no value is altered: %j', (text, values) => {
  expect(read(text)).toEqual(values);
});

test('a name such as __proto__ is a name like any other', () => {
  expect([...readSecretsFile(Buffer.from('{"__proto__": "a", "constructor": "b"}')).plaintexts.keys()]).toEqual([
    '__proto__',
    'constructor',
  ]);
});

test.each([
  ['env', 'A=1\nhunter2\n', 2],
  ['env', 'A=1\nB="hunter2" and more\n', 2],
  ['env', '\n\nhunter2!=x', 3],
  ['json', '{\n"A": hunter2}', 2],
  ['json', '["hunter2"]', 1],
  ['yaml', 'A: 1\nB: "hunter2', 2],
  ['yaml', 'A: 1\nB: !hunter2 x', 2],
  ['yaml', 'A: *hunter2', 1],
  ['csv', 'name,value\nA,1\nB,hunter2,more', 3],
  ['csv', 'name,value\nA,"hunter2', 2],
])('a bad line of %s is refused with its number and without its text: %j', (format, text, line) => {
  expect(() => read(text, format)).toThrow(new RegExp(`^(?!.*hunter2).*line ${line}:`));
});

test.each([
  [`A=${'x'.repeat(256 * 1024 + 1)}`, '256 KiB'],
  [Array.from({ length: 10_001 }, (_, index) => `S${index}=1`).join('\n'), '10,000'],
  [`${'{"a":'.repeat(17)}1${'}'.repeat(17)}`, '16 levels'],
  [`${'{"a":'.repeat(50_000)}1`, '16 levels'],
  [
    `a: &a [x,x,x,x,x,x,x,x,x]\n${[...'bcdefghi'].map((name, at) => `${name}: &${name} [${Array(9).fill(`*${'abcdefgh'[at]}`)}]`).join('\n')}`,
    '10,000',
  ],
])('a file past a limit is refused with that limit (case %#)', (text, limit) => {
  expect(() => read(text)).toThrow(
    expect.objectContaining({ code: 'too_large', message: expect.stringContaining(limit) }),
  );
});

test('any input is either read or refused with a clear error', () => {
  const text = fc
    .array(
      fc.oneof(
        anyValue,
        fc.constantFrom(
          'A=',
          'A: ',
          'name,value\n',
          '{"A":',
          '\n  ',
          'declare -x A=',
          'set A=',
          '=== a Config Vars\n',
          '- name: A\n  value: ',
          'environment:\n- ',
          '\n---\n',
        ),
      ),
    )
    .map((parts) => parts.join(''));
  fc.assert(
    fc.property(
      fc.oneof(text, fc.uint8Array()),
      fc.constantFrom(undefined, ...Object.keys(CLEAN)),
      (content, format) => {
        try {
          expect(Object.values(read(content, format)).every((value) => typeof value === 'string')).toBe(true);
        } catch (error) {
          expect(error.name, error.stack).toBe('KeywardError');
        }
      },
    ),
    { numRuns: 3000 },
  );
});

test('any value survives as a quoted CSV cell, whatever the separator', () => {
  fc.assert(
    fc.property(anyValue, fc.constantFrom(',', ';', '\t'), (value, separator) => {
      expect(read(`Name${separator}Value\r\nA${separator}"${value.replaceAll('"', '""')}"\r\n`, 'csv')).toEqual({
        A: value,
      });
    }),
  );
});

test('a CSV row is one secret, or is refused', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a",\n\r ', '""'), maxLength: 5 });
  const attempt = (work) => {
    try {
      return work();
    } catch {
      return 'refused';
    }
  };
  fc.assert(
    fc.property(cell, fc.boolean(), (text, quoted) => {
      const row = `A,${quoted ? `"${text}"` : text}`;
      const [first, ...others] = attempt(() =>
        parse(row, { record_delimiter: ['\r\n', '\n', '\r'], relax_column_count: true }),
      );
      const isOneSecret =
        Array.isArray(first) && first.slice(2).join('') === '' && others.flat().join('').trim() === '';
      fc.pre(!others.some((other) => other.length > 1 && other[0].trim()));
      expect(attempt(() => read(`name,value\n${row}`, 'csv'))).toEqual(isOneSecret ? { A: first[1] } : 'refused');
    }),
    { numRuns: 3000 },
  );
});

test.each(['!!binary aGk=', '!!timestamp 2001-01-01'])('YAML’s %s is refused, not read as an empty value', (value) => {
  expect(() => read(`A: 1\nB: ${value}\n`, 'yaml')).toThrow(/line 2.*tag resolve failed/);
});
