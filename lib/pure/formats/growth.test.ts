import fc from 'fast-check';
import { expect, test } from 'vitest';
import { startCountingWork } from '@/test/support/count-work';

const countWork = await startCountingWork(
  /lib\/pure\/formats\/(?!.*\.test)|node_modules\/(yaml|jsonc-parser|csv-parse)\//,
);
const { lineFinder } = await import('./lines');
const { readSecretsFile } = await import('./read-file');

const SIGNS = [...'"\'`\\#=:,; \t\n\r-[]{}a\u2028'];
const PIECES = {
  env: [
    'A=',
    'A="',
    "A='",
    '\\"',
    "\\'",
    '\\"#',
    'export ',
    'A=1\n',
    "'\\''",
    '\\"\n',
    'declare -x A=',
    "$'",
    'set ',
    '-x ',
    'a:',
    '${',
    '=== a Config Vars\n',
    'Ab0=',
  ],
  properties: ['a.b=', 'a.b ', 'a.b:', '\\\n', '\\\\', '\\u0041', '! a\n', 'a.'],
  json: ['{"', '":', '":[', '[],', '{},', '"a":1,', '//', '/*', '\\n', ']}', '[{', '{"name":"/a/b","value":""},', '{}'],
  yaml: ['a: ', 'a: &x y\n', 'b: *x\n', '- x\n', '- ', '? ', ': ', '  ', '|\n', '<<: *x\n', '*x,', '!', '---\n'],
  csv: ['name,value\n', 'name;value\r', 'A,1\n', ',\n', '""', 'A,"', '\r\n'],
};
PIECES.detected = Object.values(PIECES).flat();

/** A file is five parts, of which the second and the fourth are repeated. */
const KNOWN = {
  env: [
    ['A="', '\\"#', '', '', '"'],
    ['A="', '\\" ', '', ' ', '"'],
  ],
  json: [['{"', 'aaaaaaaa', '":[', '[],', ']}']],
  yaml: [
    ['', '# a comment\n', 'a: &x {k: y}\nc: &z {k: y}\n', 'b: *x\nd: *z\n', ''],
    ['? ', 'aaaaaaaaaaaaaaaa', '\n: [', '[],', ']'],
  ],
  properties: [['a.b=', '\\\\', '', ' ', 'x']],
  csv: [['name,value\n', ',\n', '', '\r', '']],
  detected: [
    ['', 'a.b:\u2028', '', '', ''],
    ['', 'a.b=\\:\u2028', '', '', '"'],
    ['', '\u2028', '', '', ''],
    ['a: b\n c', ' ', 'd\nname,value\n', '', ''],
  ],
};

async function workFor(format, [start, first, middle, second, end], times) {
  const bytes = Buffer.from(start + first.repeat(times) + middle + second.repeat(times) + end);
  const work = await countWork(() => {
    try {
      readSecretsFile(bytes, { format: format === 'detected' ? undefined : format });
    } catch (error) {
      if (error.name !== 'KeywardError') throw error;
    }
  });
  return work + bytes.length;
}

test.each(Object.keys(PIECES))('four times the file is about four times the work: %s', async (format) => {
  const piece = fc.oneof(fc.constantFrom(...PIECES[format]), fc.constantFrom(...SIGNS));
  const part = fc.array(piece, { maxLength: 2 }).map((pieces) => pieces.join(''));
  const opening = fc.tuple(fc.constantFrom(...PIECES[format].slice(0, 3)), part).map((pieces) => pieces.join(''));
  await fc.assert(
    fc.asyncProperty(fc.tuple(fc.oneof(opening, part), part, part, part, part), async (parts) => {
      // Both are longer than the part of a line that decides the format, so that both go to the same reader.
      const [small, large] = [await workFor(format, parts, 600), await workFor(format, parts, 2400)];
      expect(large / small).toBeLessThan(6);
    }),
    {
      numRuns: Number(process.env.TEST_RUNS ?? 150),
      examples: KNOWN[format].map((parts) => [parts]),
      endOnFailure: true,
    },
  );
});

test('the count sees a pattern that backtracks, and a search or a reader’s loop that starts over', async () => {
  const growth = async (work) =>
    (await countWork(() => work(' '.repeat(400)))) / (await countWork(() => work(' '.repeat(100))));
  await countWork(() => {});
  expect(await growth((text) => /\s+x/.test(text))).toBeGreaterThan(12);
  expect(await growth((text) => [...text].map((_, at) => text.indexOf('x', at)))).toBeGreaterThan(12);
  expect(await growth((text) => [...text].map((_, at) => lineFinder(text)(at)))).toBeGreaterThan(12);
});
