import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readingsOf } from './readings';
import { Matcher, sketchOf } from './sketch';

/** The lines at which a value is found. */
async function linesOf(value, text) {
  const [matcher, lines] = [new Matcher(), new Set()];
  matcher.add(sketchOf(value), true);
  for await (const reading of readingsOf(text))
    await matcher.search(reading.bytes, (_, at) => lines.add(reading.lines[at]));
  return [...lines];
}

const base64 = (text, alphabet = 'base64') => Buffer.from(text).toString(alphabet);
const SPELLINGS = {
  plain: (value) => value,
  'in a URL': encodeURIComponent,
  'in a URL, in lower case': (value) => encodeURIComponent(value).replace(/%../g, (escape) => escape.toLowerCase()),
  'in a form': (value) => new URLSearchParams({ value }).toString(),
  'in JSON': JSON.stringify,
  'in JSON of ASCII': (value) =>
    JSON.stringify(value).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`),
  'with other line ends': (value) => value.replace(/\r?\n/g, '\r\n    '),
  'with lone carriage returns': (value) => value.replaceAll('\n', '\r'),
  'in base64': (value, around) => base64(around + value + around),
  'in base64 for URLs, after other letters': (value, around) => `x${around.length}_${base64(value, 'base64url')}`,
  'in base64 in a URL': (value) => encodeURIComponent(base64(value)),
  'in JSON in base64': (value) => base64(JSON.stringify({ value })),
  'in a URL in base64': (value) => base64(`db://u:${encodeURIComponent(value)}@db`),
  'in wrapped base64': (value) => base64(value).replace(/.{7}/g, '$&\r\n  '),
};

const sign = fc.constantFrom(...'abcXYZ019 +/=%&"\\\n\té€🔑');
const values = fc
  .string({ unit: sign, minLength: 8, maxLength: 60 })
  .map((text) => `<${text}>`)
  .filter(sketchOf);

test.each(Object.entries(SPELLINGS))(
  'any value is found at its line %s, and one that differs in a sign is not',
  (_, spell) =>
    fc.assert(
      fc.asyncProperty(
        values,
        fc.stringMatching(/^[a-z:]{0,5}$/),
        fc.constantFrom('\n', '\r\n', '\r'),
        async (value, around, end) => {
          const inText = (one) => `a title${end}${end}${around}${spell(one, around)}${around}${end}the end`;
          expect(await linesOf(value, inText(value))).toEqual([3]);
          expect(await linesOf(value, inText(`${value.slice(0, -1)}]`))).toEqual([]);
        },
      ),
      { seed: 34, numRuns: 60 },
    ),
);

test('white space around a stored value does not hide it, and a short one has no sketch', async () => {
  expect([await linesOf(' the-stored-value\n', 'the-stored-value'), sketchOf('1234567\n')]).toEqual([[1], undefined]);
});

test('a text that would take for ever is refused', async () => {
  await expect(linesOf('a'.repeat(200_000), 'a'.repeat(1_000_000))).rejects.toThrow('repeats itself too much');
});
