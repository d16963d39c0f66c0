import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { attempt } from '@/lib/base/errors';
import { PRESETS } from '@/lib/pure/presets';
import { askForUsage, whyUncountable } from './ask-for-usage';
import { createBodyReader } from './body-facts';
import { likelyMost } from './call-cost';
import { checkPath } from './path-rule';
import { tellModel } from './tell-model';

function asked(body, url = '/v1/chat/completions', method = 'POST') {
  const reader = createBodyReader();
  for (const byte of Buffer.from(typeof body === 'string' ? body : JSON.stringify(body)))
    reader.feed(String.fromCharCode(byte));
  const [at, query = ''] = url.split('?');
  return { method, path: at, query, compressed: false, facts: reader.facts() };
}
const GEMINI = '/v1beta/models/small';

test.each([
  [{ model: 'small', messages: [{ model: 'other' }], metadata: { model: 'other' } }],
  [{ model: 'small', messages: [{ content: [{ input: { model: 'x', tools: [{ type: 'image_generation' }] } }] }] }],
  [{ model: 'small', tools: [{ input_schema: { properties: { model: { type: 'string' } } } }], fallbacks: null }],
  [{ model: 'small', messages: [{ content: [{ type: 'fallback', from: { model: 'x' }, to: { model: 'y' } }] }] }],
  [{ model: '' }, '/openai/deployments/small/chat/completions?api-version=2024-10-21'],
  [{ model: 'small', tools: [{ function: { parameters: { model: {} } } }], models: [] }],
  [' {"mod\\u0065l" : "sm\\u0061ll"}\n'],
  [{}, `${GEMINI}:generateContent`],
  [{ requests: [{ model: 'models/small' }, { model: 'models/small' }] }, `${GEMINI}:batchEmbedContents`],
  [{ model: 'small' }, '/openai/deployments/small/chat/completions'],
])('the model of %j is sure', (...request) => {
  expect(tellModel(asked(...request))).toEqual({ model: 'small' });
});

test.each([
  ['no model', {}],
  ['no model', { model: ['small'] }],
  ['no model', { model: 'small' }, '/v1/files', 'GET'],
  ['more than one', '{"model":"small","model":"small"}'],
  ['more than one', { model: 'small', Model: 'large' }],
  ['more than one', { model: 'small', 'model\0x': 'large' }],
  ['more than one', { model: 'small', ｍodel: 'large' }],
  ['not all named', { model: 'small', fallbacks: 'default' }],
  ['not all named', { model: 'small', fallbacks: [{ model: 'small' }, { Model: 'small' }] }],
  ['image tool', { model: 'small', tools: [{ model: 'small' }, { type: 'image_generation' }] }],
  ['image tool', { model: 'small', input: [{ type: 'additional_tools', tools: [{ type: 'image_generation' }] }] }],
  ['image tool', '{"model":"small","tools":[{"model":"small"}],"tools":[{"type":"image_generation"}]}'],
  ['plain word', { model: 'small', tools: [{ type: 'image_generation', model: null }] }],
  ['stored prompt', { model: 'small', prompt: { id: 'pmpt_1' } }],
  ['an agent', { model: 'small', agent: 'deep-research' }, '/v1beta/interactions'],
  ['over 20', { model: 'small', models: Array.from({ length: 21 }, (_, at) => `m${at}`) }],
  ['plain word', { model: 'small,large' }],
  ['plain word', { model: 'small/../large' }],
  ['batch', {}, `${GEMINI}:batchGenerateContent`],
  ['batch', { model: 'small', input_file_id: 'file-1' }, '/v1/batches'],
  ['one JSON object', '{"model":"small"}{"model":"large"}'],
  ['one JSON object', '{"model":"small"/*,"model":"large"*/}'],
  ['one JSON object', '\ufeff{"model":"small"}'],
  ['one JSON object', [{ model: 'small' }]],
])('"%s" is said of %j', (doubt, ...request) => {
  expect(tellModel(asked(...request)).doubt).toContain(doubt);
});

const ADVISOR = { type: 'tool_addition', tool: { type: 'tool_definition', definition: { model: 'large' } } };

test.each([
  [{ model: 'small', fallbacks: [{ model: 'large' }] }],
  [{ model: 'small', models: ['small', 'large'] }],
  [{ model: 'small', tools: [{ type: 'image_generation', model: 'large' }] }],
  [{ model: 'small', input: [{ type: 'additional_tools', tools: [{ model: 'large', type: 'image_generation' }] }] }],
  [{ model: 'small', messages: [{ role: 'system', content: [ADVISOR] }] }],
  [{ model: 'small', messages: [{ content: [{ type: 'compaction', tool_changes: [ADVISOR] }] }] }],
  [{ model: 'small', a_field_of_next_year: { deep: [{ MODEL: 'large' }] } }],
  [{ model: 'small' }, '/v1/chat/completions?a=1;Model=large'],
  [{ model: 'large' }, '/openai/deployments/small/chat/completions'],
  [{ requests: [{ model: 'models/small' }, { model: 'models/large' }] }, `${GEMINI}:batchEmbedContents`],
  [{ generate_content_request: { model: 'models/large' } }, `${GEMINI}:countTokens`],
])('the second model of %j is found', (...request) => {
  expect(tellModel(asked(...request))).toEqual({ model: 'small', others: ['large'] });
});

test.each([
  [1000, { max_tokens: 5 }],
  [32_000, {}],
  [15_000, { max_completion_tokens: 5000, n: 3 }],
  [32_000, { max_output_tokens: 5 }],
  [32_000, { MAX_TOKENS: 5 }],
  [32_000, '{"max_tokens":5,"max_tokens":null}'],
  [34_001, { max_output_tokens: 2000, previous_response_id: 'r' }, '/v1/responses'],
  [4000, { generationConfig: { maxOutputTokens: 2000, candidateCount: 2 } }, `${GEMINI}:generateContent`],
  [2000, { input: 'x'.repeat(8000) }, '/v1/embeddings'],
])('%i tokens are reserved for a call like this one', (tokens, ...request) => {
  expect(likelyMost(asked(...request))).toBe(tokens);
});

test('a stream is made to report its usage, and the rest of its body stays', () => {
  const options = fc.constantFrom(
    undefined,
    null,
    {},
    [],
    'x',
    { include_usage: false, other: 1 },
    { include_usage: true },
  );
  fc.assert(
    fc.property(options, fc.string({ unit: 'grapheme' }), fc.nat(2), (given, text, indent) => {
      const body = { text, stream_options: given, stream: true };
      const bytes = Buffer.from(` ${JSON.stringify(body, null, indent)}`);
      const splice = askForUsage(asked(bytes.toString()));
      const sent = JSON.parse(
        bytes.toString('utf8', 0, splice.start) + splice.text + bytes.toString('utf8', splice.end),
      );
      expect(sent).toEqual({ ...body, stream_options: { other: given?.other, include_usage: true } });
      expect(splice.unasked).toBe(!given?.include_usage);
    }),
  );
  expect([askForUsage(asked({ stream: false })), askForUsage(asked({ stream: true }, '/v1/messages'))]).toEqual([
    undefined,
    undefined,
  ]);
  expect(() => askForUsage(asked('{"stream":false,"stream":true}'))).toThrow('once each');
  expect(() => askForUsage(asked({ stream: true, stream_options: {}, Stream_Options: {} }))).toThrow('once each');
  expect(whyUncountable(asked({}, `${GEMINI}:generateContent?fields=candidates`))).toContain('query');
  expect(whyUncountable(asked({ deferred: true }))).toContain('background');
  expect(whyUncountable(asked("{'stream': true}"))).toContain('JSON');
});

test('no path that passes leaves the base, however a server decodes it', () => {
  const signs = [
    '/',
    '/',
    '.',
    '..',
    '%2e',
    '%2F',
    '%5c',
    '\\',
    '%25',
    '2e',
    ';',
    '%20',
    '%00',
    '%c0%ae',
    '%ef%bc%8e',
    '%ef%bc%8f',
    '%3f',
    '#',
    'a',
  ];
  let passed = 0;
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...signs), { maxLength: 6 }), (parts) => {
      let read = `/${parts.join('')}`;
      if (checkPath(['*'], 'GET', read).refusal) return;
      passed++;
      for (let round = 0; round < 3; round++) {
        const lax = read
          .normalize('NFKC')
          .replaceAll('\\', '/')
          .replace(/;[^/]*| /g, '');
        expect(path.posix.normalize(`/base${lax}`)).toMatch(/^\/base(\/|$)/);
        expect(new URL(`http://host/base${read}`).pathname).toMatch(/^\/base\//);
        read = attempt(() => decodeURIComponent(read)) ?? read;
      }
    }),
    { numRuns: 5000 },
  );
  expect(passed).toBeGreaterThan(500);
});

test.each([
  [true, 'POST', '/v1beta/models/small%3AgenerateContent'],
  [true, 'GET', '/projects/a%2Fb/issues'],
  [false, 'DELETE', '/v1beta/models/small:generateContent'],
  [false, 'POST', '/v1beta/models/small:batchGenerateContent'],
  [false, 'POST', '/v1beta/models/small:predict%3F:generateContent'],
  [false, 'POST', '/v1beta/models/small:predict;:generateContent'],
  [false, 'GET', '/projects/a%2Fissues'],
  [false, 'GET', '/Projects/a/issues'],
])('allowed is %s for %s %s', (allowed, method, raw) => {
  expect(!checkPath([...PRESETS.gemini.paths, 'projects/*/issues'], method, raw).refusal).toBe(allowed);
});
