import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inPieces } from '@/test/support/arbitraries';
import { event, usualAnswer, word } from '@/test/support/provider';
import { createBlanker, spellingsOf } from './blanker';
import { Meter } from './meter';
import { readUsage } from './usage';

const through = (filter, pieces) => pieces.map((piece) => filter.pass(piece)).join('') + filter.end();

function answer(url, body) {
  const given = usualAnswer(url, JSON.stringify(body));
  return Array.isArray(given) ? given.join('') : JSON.stringify(given);
}
const ASKED = { stream: true, stream_options: { include_usage: true } };
const ANSWERS = [
  ...['/completions', '/responses', '/messages'].flatMap((url) => [answer(url, {}), answer(url, ASKED)]),
  ...[':generateContent', ':streamGenerateContent', ':streamGenerateContent?alt=sse'].map((url) => answer(url, {})),
];
const lineEnds = fc.constantFrom('\n', '\r\n', '\r');

test('every answer passes unchanged and gives its tokens, in any pieces and with any line end', () => {
  const texts = fc.tuple(fc.constantFrom(...ANSWERS), lineEnds).map(([text, end]) => text.replace(/\r?\n/g, end));
  fc.assert(
    fc.property(texts.chain(inPieces), (pieces) => {
      const meter = new Meter();
      expect(through(meter, pieces)).toBe(pieces.join(''));
      expect(meter.tokens(999)).toEqual({ input: 11, output: 7 });
    }),
    { numRuns: 500 },
  );
});

test('only the chunk that the caller did not ask for is hidden', () => {
  const events = [
    ': alive\n\n',
    event(word('a', { usage: { completion_tokens: 1 } })),
    ...usualAnswer('/completions', JSON.stringify(ASKED)),
  ];
  const joined = (some, end) => some.join('').replaceAll('\n', end);
  fc.assert(
    fc.property(
      lineEnds.chain((end) => fc.tuple(fc.constant(end), inPieces(joined(events, end)))),
      ([end, pieces]) => {
        const meter = new Meter(true);
        expect(through(meter, pieces)).toBe(joined(events.toSpliced(-2, 1), end));
        expect(meter.tokens(999)).toEqual({ input: 11, output: 7 });
      },
    ),
    { numRuns: 300 },
  );
});

test('what is not reported is estimated, and what a model writes is no report', () => {
  const tokensOf = (text, estimate) => {
    const meter = new Meter();
    meter.pass(text);
    return meter.tokens(estimate);
  };
  const cut = answer('/messages', ASKED).split('event: message_delta')[0];
  expect(tokensOf(cut, 999)).toEqual({ input: 11, output: 5 });
  const planted = JSON.stringify({
    content: [{ input: { usage: { input_tokens: 0, output_tokens: 0 }, text: '12345678' } }],
  });
  expect([tokensOf(planted, 40), tokensOf(planted)]).toEqual([
    { input: 40, output: 2 },
    { input: 0, output: 0 },
  ]);
  expect(
    readUsage({ input_tokens: 1, output_tokens: -5, iterations: [{ input_tokens: 30 }, null, { input_tokens: 1 }] }),
  ).toEqual({ input: 31 });
  expect(readUsage({ prompt_tokens: 1e300, completion_tokens: '7' })).toEqual({ input: 1e9 });
});

test('reasoning counts once, whether it is reported inside the completion or beside it', () => {
  const report = (completion, total) => ({
    prompt_tokens: 10,
    completion_tokens: completion,
    total_tokens: total,
    completion_tokens_details: { reasoning_tokens: 90 },
  });
  for (const usage of [report(100, 110), report(10, 110), report(10)])
    expect(readUsage(usage)).toEqual({ input: 10, output: 100 });
});

test('Gemini’s Interactions are counted, whole and streamed', () => {
  const usage = { total_input_tokens: 7, total_tool_use_tokens: 3, total_output_tokens: 20, total_thought_tokens: 80 };
  const completed = { event_type: 'interaction.completed', interaction: { usage } };
  for (const text of [
    JSON.stringify({ usage }),
    `event: interaction.completed\ndata: ${JSON.stringify(completed)}\n\n`,
  ]) {
    const meter = new Meter();
    meter.pass(text);
    expect(meter.tokens(999)).toEqual({ input: 10, output: 100 });
  }
});

test('a placeholder is not blanked, and a short password is', () => {
  const passed = (credential) => {
    const blanker = createBlanker(spellingsOf(credential));
    return blanker.pass(`Run ${credential}`) + blanker.end();
  };
  for (const word of ['ollama', 'EMPTY', 'lm-studio', 'not-needed', 'sk-no-key-required', 'x'])
    expect(passed(word)).toBe(`Run ${word}`);
  for (const word of ['hunter2', 'swordfish', 'sk-test-93ac']) expect(passed(word)).toMatch(/^Run \*+$/);
});

test.each(['1'.repeat(500), '['.repeat(250) + ']'.repeat(250)])(
  'an answer too odd to scan is charged by its size',
  (odd) => {
    const meter = new Meter();
    through(meter, [
      `{"content":[{"input":{"a":${odd},`,
      `"b":"${'x'.repeat(4000)}"}}],"usage":{"output_tokens":900}}`,
    ]);
    expect(meter.tokens(40)).toEqual({ input: 40, output: 1142 });
  },
);

test('a credential is blanked in any spelling and any pieces, and nothing else is touched', () => {
  const credential = 'sk-sk/"<+9';
  const spellings = spellingsOf(credential);
  const written = [
    credential,
    'sk-sk/\\"<+9',
    'sk-sk\\/\\"<+9',
    'sk-sk/\\"\\u003c+9',
    'sk-sk%2F%22%3C%2B9',
    'sk-sk%2f%22%3c%2b9',
  ];
  fc.assert(
    fc.property(
      fc
        .array(fc.constantFrom(...written, 'sk-', 'sk-sk/', 's', ' ', '\xff'))
        .chain((parts) => fc.tuple(fc.constant(parts), inPieces(parts.join('')))),
      ([parts, pieces]) => {
        const expected = parts.map((part) => (written.includes(part) ? '*'.repeat(part.length) : part));
        expect(through(createBlanker(spellings), pieces)).toBe(expected.join(''));
      },
    ),
    { numRuns: 500 },
  );
  expect(createBlanker(spellings).pass('data: sk-s\n\n')).toBe('data: sk-s\n\n');
});
