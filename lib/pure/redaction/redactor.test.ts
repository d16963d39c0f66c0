import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hasMarker } from './marker';
import { redactorsFor } from './redactor';

function redacted(secrets, pieces) {
  const redactor = redactorsFor(Object.entries(secrets))();
  return Buffer.concat([...pieces.map((piece) => redactor.pass(Buffer.from(piece))), redactor.end()]).toString();
}

const cut = (bytes, places) =>
  [0, ...places.map((place) => place % (bytes.length + 1)).sort((one, other) => one - other)].map((start, at, all) =>
    bytes.subarray(start, all[at + 1]),
  );

/** Slowly, with the whole text at hand: each value that lies in no other, in their order. */
function expected(secrets, text) {
  const hits = [...text].flatMap((_, start) => {
    const here = Object.entries(secrets).filter(([, value]) => text.startsWith(value, start));
    const [name, value] = here.sort(([, one], [, other]) => other.length - one.length)[0] ?? [];
    return name ? { start, end: start + value.length, name } : [];
  });
  let [out, at, last] = ['', 0, ''];
  for (const { start, end, name } of hits) {
    if (end <= at) continue;
    out += text.slice(at, Math.max(at, start)) + (start >= at || name !== last ? `[keyward:${name}]` : '');
    [at, last] = [end, name];
  }
  return out + text.slice(at);
}

test('values that overlap, nest and repeat come out the same however the output is cut', () => {
  const word = (minLength, maxLength) => fc.string({ unit: fc.constantFrom('a', 'b', 'c'), minLength, maxLength });
  const values = fc.uniqueArray(word(4, 7), { minLength: 1, maxLength: 6 });
  fc.assert(
    fc.property(
      values,
      fc.array(fc.tuple(word(0, 6), fc.nat(), fc.nat(8))),
      fc.array(fc.nat()),
      (all, parts, places) => {
        const secrets = Object.fromEntries(all.map((value, at) => [`S${at}`, value]));
        const text = parts.map(([noise, which, length]) => noise + all[which % all.length].slice(0, length)).join('');
        expect(redacted(secrets, cut(Buffer.from(text), places))).toBe(expected(secrets, text));
        expect(redacted(secrets, [...text])).toBe(expected(secrets, text));
      },
    ),
    { numRuns: 2000 },
  );
});

test('any value is replaced byte by byte, and the bytes around it stay, even if they are no text', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (inside) => {
      const value = `<k${inside}y>`;
      const redactor = redactorsFor([['KEY', value]])();
      const around = (middle) => Buffer.concat([Buffer.from([255, 0]), Buffer.from(middle), Buffer.from([0xc3])]);
      const pieces = [...around(value)].map((byte) => redactor.pass(Buffer.from([byte])));
      expect(Buffer.concat([...pieces, redactor.end()])).toEqual(around('[keyward:KEY]'));
    }),
  );
});

test('only what could be the start of a value is held back', () => {
  const redactor = redactorsFor([['KEY', 'sk_live_123\n']])();
  const pass = (text) => redactor.pass(Buffer.from(text)).toString();
  expect(['Continue? ', 'is sk_li', 'te\n', 'sk_live_123', '!'].map(pass)).toEqual([
    'Continue? ',
    'is ',
    'sk_lite\n',
    '[keyward:KEY]',
    '!',
  ]);
});

test('a value is found as loggers print it', () => {
  const PEM = '-----BEGIN KEY-----\nMIIBVQIBADANBgkqhkiG9w0B\nAQEFAASCAT8wggE7AgEAAkEA\n-----END KEY-----\n';
  const secrets = { URL: 'postgres://app:p%40ss-w0rd@db/app', ODD: `it's "a"\\b/é&`, PEM, SHORT: 'hunter2' };
  const prints = [
    JSON.stringify(secrets),
    inspect(secrets),
    new URLSearchParams({ a: secrets.URL }).toString(),
    encodeURIComponent(secrets.ODD),
    PEM.replaceAll('\n', '\r\n'),
    PEM.replaceAll('\n', '\nweb-1 | '),
    'password p@ss-w0rd refused',
  ];
  for (const text of prints) expect(redacted(secrets, [text]), text).not.toMatch(/w0rd|é|%C3|MIIB|AQEF|hunter/);
  expect(redacted(secrets, [PEM])).toBe('[keyward:PEM]\n');
});

test('a template is replaced whole, a part of it under its own name, and what stands everywhere is left', () => {
  const secrets = { URL: 'redis://:password1@host', PASSWORD: 'password1', ON: 'true', ONE: '1', NONE: '' };
  expect(redacted(secrets, ['redis://:password1@host password1 true 1'])).toBe(
    '[keyward:URL] [keyward:PASSWORD] true 1',
  );
});

test('a marker is known wherever it stands in a value', () => {
  const texts = ['[keyward:A]', 'x://u:[keyward:db.pass-1]@h', '[keyward]', '[keyward:]', 'keyward:A', '[keyward:a b]'];
  expect(texts.map(hasMarker)).toEqual([true, true, false, false, false, false]);
});
