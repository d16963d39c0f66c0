// @module-tag quick
import Anthropic from '@anthropic-ai/sdk';
import OpenAI from 'openai';
import { expect, test } from 'vitest';
import { sdkLines } from '@/lib/pure/presets';
import { run } from '@/test/support/process';
import { CREDENTIAL, newGateway } from '@/test/support/provider';

const messages = [{ role: 'user', content: 'A private question' }];

function sdks({ url }, { key }) {
  const made = { requests: 0 };
  const counting = (...request) => (made.requests++, fetch(...request));
  const options = (name) => ({ baseURL: `${url}/gateway/${name}`, apiKey: key, fetch: counting });
  return Object.assign(made, { openai: new OpenAI(options('openai')), anthropic: new Anthropic(options('anthropic')) });
}

async function all(stream) {
  const events = [];
  for await (const event of await stream) events.push(event);
  return events;
}

test('both SDKs and Gemini’s routes get their answers, and every call is counted, asked for or not', async () => {
  const { keyward, server, provider, issue, call, tokens } = await newGateway();
  const key = await issue({ allowedModels: ['m-*'], monthlyTokens: 10_000 });
  await server.ok('PATCH', `/keys/${key.id}`, { debugEnabled: true });
  const { openai, anthropic } = sdks(server, key);

  const chat = (model, more) => openai.chat.completions.create({ model, messages, ...more });
  expect((await chat('m-chat')).choices[0].message.content).toBe('Hello there');
  for (const [model, options] of [['m-unasked'], ['m-declined', { include_usage: false }], ['m-null', null]]) {
    const chunks = await all(chat(model, { stream: true, stream_options: options }));
    expect(chunks.map(({ choices }) => choices[0].delta.content ?? '').join('')).toBe('Hello there');
  }
  const asked = await all(chat('m-asked', { stream: true, stream_options: { include_usage: true } }));
  expect(asked.at(-1)).toMatchObject({ choices: [], usage: { total_tokens: 18 } });
  expect((await openai.responses.create({ model: 'm-response', input: 'Hi' })).output_text).toBe('Hello there');
  expect(await all(openai.responses.create({ model: 'm-responses', input: 'Hi', stream: true }))).toHaveLength(4);
  const plain = await anthropic.messages.create({ model: 'm-message', max_tokens: 9, messages });
  const streamed = await anthropic.messages.stream({ model: 'm-messages', max_tokens: 9, messages }).finalMessage();
  expect([plain, streamed].map(({ content }) => content[0].text)).toEqual(['Hello there', 'Hello there']);
  for (const rest of ['m-g:generateContent', 'm-array:streamGenerateContent', 'm-sse:streamGenerateContent?alt=sse']) {
    const headers = { authorization: '', 'x-goog-api-key': key.key };
    expect((await call(`gemini/v1beta/models/${rest}`, { contents: [] }, { headers })).text).toContain(' there');
  }

  const counted = await tokens(key);
  expect(new Set(counted.map(({ model }) => model)).size).toBe(12);
  for (const row of counted)
    expect(row).toMatchObject({ day: expect.stringMatching(/^\d{4}-\d\d-\d\d$/), input: 11, output: 7 });
  const sent = provider.got.map(
    ({ headers }) => headers.authorization ?? headers['x-api-key'] ?? headers['x-goog-api-key'],
  );
  expect(sent).toEqual([...Array(7).fill(`Bearer ${CREDENTIAL}`), ...Array(5).fill(CREDENTIAL)]);
  expect(provider.got[7].headers['anthropic-version']).toMatch(/^\d{4}-/);
  expect(JSON.stringify(provider.got.map(({ url, headers }) => [url, headers]))).not.toContain('sk-cap-');

  const debug = await server.ok('GET', `/keys/${key.id}/debug`);
  expect(debug.items.at(-1)).toMatchObject({
    route: 'POST /gateway/openai/chat/completions',
    model: 'm-chat',
    status: 200,
  });
  const audit = await server.ok('GET', '/audit?limit=1000');
  expect(audit.items.filter(({ action }) => action === 'secret.use')).toHaveLength(3);
  expect((await server.api('GET', '/clients/app/secrets/TOKEN', undefined, key.key)).status).toBe(403);
  await server.stop();
  const kept = JSON.stringify([debug, audit, server.output, keyward.files()]);
  for (const text of [CREDENTIAL, 'private question', 'Hello there', key.key]) expect(kept).not.toContain(text);
});

test('the SDKs show Keyward’s refusals, and retry only what may pass', async () => {
  const { server, provider, issue } = await newGateway();
  async function refusals(key, model = 'small') {
    const made = sdks(server, key);
    const errors = [
      await made.openai.chat.completions.create({ model, messages }).catch((error) => error),
      await made.anthropic.messages.create({ model, max_tokens: 9, messages }).catch((error) => error),
    ];
    return errors.map(({ status, message }) => ({ status, message, requests: made.requests / 2 }));
  }
  const twice = (status, text, requests = 1) =>
    Array(2).fill({ status, message: expect.stringContaining(text), requests });

  expect(await refusals(await issue({ allowedModels: ['small'] }), 'large')).toEqual(
    twice(403, 'may not use that model'),
  );
  expect(await refusals(await issue({ upstreams: [] }))).toEqual(twice(403, 'may not call that upstream'));
  expect(await refusals(await issue({ monthlyTokens: 0 }))).toEqual(twice(429, 'has spent its 0 tokens'));
  const revoked = await issue();
  await server.ok('POST', `/keys/${revoked.id}/revoke`);
  expect(await refusals(revoked)).toEqual(twice(401, 'has been revoked'));
  expect(provider.got).toEqual([]);

  provider.answer = (response) => response.writeHead(307, { location: `${provider.url}/elsewhere` }).end();
  expect(await refusals(await issue())).toEqual(twice(502, 'redirect'));
  expect(provider.got).toHaveLength(2);
  provider.answer = (response) => response.destroy();
  expect(await refusals(await issue())).toEqual(twice(502, 'did not answer', 3));
});

test('the two lines of a key’s dialog are all that a program needs', async () => {
  const { server, usual } = await newGateway();
  const lines = ['openai', 'anthropic'].map((name) => sdkLines(server.url, { name, preset: name }, usual.key));
  const program = `
    const ask = { model: 'small', max_tokens: 9, messages: [] };
    new (require('openai'))().chat.completions.create(ask).then((answer) => console.log(answer.choices[0].message.content));
    new (require('@anthropic-ai/sdk'))().messages.create(ask).then((answer) => console.log(answer.content[0].text));`;
  const { stdout } = await run('sh', ['-c', `${lines.join('\n')}\nexec "$0" -e "$1"`, process.execPath, program], {
    env: {},
  });
  expect(stdout).toBe('Hello there\nHello there\n');
});
