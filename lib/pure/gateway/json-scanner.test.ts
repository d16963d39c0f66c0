import fc from 'fast-check';
import { expect, test } from 'vitest';
import { attempt } from '@/lib/base/errors';
import { inPieces } from '@/test/support/arbitraries';
import { JsonScanner } from './json-scanner';

function scan(pieces) {
  const found = [];
  const scanner = new JsonScanner({
    wants: (path) => path.length === 1,
    found: ([name], { value, start, end }) => found.push({ name, value, text: pieces.join('').slice(start, end) }),
    text() {},
  });
  for (const piece of pieces) scanner.feed(piece);
  return { whole: scanner.isWhole, found };
}
const bytes = (text) => Buffer.from(text).toString('latin1');

test('it finds what JSON.parse finds, wherever the text is cut', () => {
  const texts = fc
    .tuple(
      fc.dictionary(fc.string({ unit: 'binary', maxLength: 8 }), fc.jsonValue({ stringUnit: 'binary', maxDepth: 3 }), {
        maxKeys: 4,
      }),
      fc.constantFrom(0, 1),
    )
    .map(([value, indent]) => bytes(JSON.stringify(value, null, indent)));
  fc.assert(
    fc.property(texts.chain(inPieces), (pieces) => {
      const { whole, found } = scan(pieces);
      const parse = (text) => JSON.parse(Buffer.from(text, 'latin1').toString());
      expect(whole).toBe(true);
      expect(found.map(({ name, value }) => [name, value])).toEqual(Object.entries(parse(pieces.join(''))));
      for (const { value, text } of found) expect(parse(text)).toEqual(value);
    }),
  );
});

test('it takes no text that JSON.parse refuses, and refuses none that it takes', () => {
  const sample = '{"a": [1, -0.5e+3, true, null, {}, []], "b\\n": {"c": "\\u00e9\\"", "d": false}} ';
  const edit = fc.tuple(fc.nat(sample.length), fc.nat(2), fc.constantFrom('', ...'{}[]",:\\ \n\0\f01.e-+u/\'x'));
  const texts = fc
    .array(edit, { maxLength: 2 })
    .map((edits) => edits.reduce((text, [at, cut, sign]) => text.slice(0, at) + sign + text.slice(at + cut), sample));
  fc.assert(
    fc.property(texts.chain(inPieces), (pieces) => {
      expect(scan(pieces).whole).toBe(typeof attempt(() => JSON.parse(pieces.join(''))) === 'object');
    }),
    { numRuns: 3000 },
  );
});

test('it keeps no long value, name, number or nesting', () => {
  const long = 'x'.repeat(20_000);
  expect(scan(['{"a":"', long, long, '","', long, '":1}']).found).toMatchObject([
    { name: 'a', value: undefined },
    { name: 'x'.repeat(256), value: 1 },
  ]);
  expect(scan([`[${'1'.repeat(500)}]`]).whole).toBe(false);
  expect(scan(['['.repeat(500), ']'.repeat(500)]).whole).toBe(false);
});
