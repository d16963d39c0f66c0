import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { event, newGateway, word } from '@/test/support/provider';

const CHAT = 'openai/chat/completions';
const ask = { model: 'small', max_tokens: 500, messages: [{ content: 'Hi' }] };
const usage = (output) => ({ usage: { prompt_tokens: 50, completion_tokens: output } });
const sum = (rows) => rows.reduce((all, { input, output }) => all + input + output, 0);

test('calls that come at once, to two servers, pass a budget by less than one call', async () => {
  const { keyward, server, provider, issue, call, tokens } = await newGateway();
  const servers = [server, await keyward.start()];
  provider.answer = (response) => setTimeout(() => response.end(JSON.stringify(usage(500))), 200);
  const key = await issue({ monthlyTokens: 1000 });
  const answers = await Promise.all(
    Array.from({ length: 50 }, (_, at) => call(CHAT, ask, { key, at: servers[at % 2] })),
  );
  expect(answers.map(({ status, error }) => error?.code ?? status).sort()).toEqual([
    200,
    200,
    ...Array(48).fill('budget_spent'),
  ]);
  await expect.poll(async () => sum(await tokens(key))).toBe(1100);

  const successor = await server.ok('POST', `/keys/${key.id}/reissue`, { graceSeconds: 0 });
  expect((await call(CHAT, ask, { key: successor })).error.code).toBe('budget_spent');
});

test('calls that fit in a budget together are open together', async () => {
  const { provider, issue, call } = await newGateway();
  const key = await issue({ monthlyTokens: 20_000 });
  provider.answer = () => provider.got.length === 20 && provider.got.map(({ response }) => response.end('{}'));
  const answers = await Promise.all(Array.from({ length: 20 }, () => call(CHAT, ask, { key })));
  expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([200]));
});

test('an answer is read to its end and counted, whenever its caller leaves', async () => {
  const { provider, issue, open, begin, tokens } = await newGateway();
  const key = await issue({ monthlyTokens: 1e6 });
  provider.answer = () => {};
  const unanswered = open(CHAT, { key }).end(JSON.stringify(ask));
  await expect.poll(() => provider.got).toHaveLength(1);
  unanswered.destroy();
  await sleep(200);
  provider.got[0].response.end(JSON.stringify(usage(40_000)));
  await expect.poll(async () => sum(await tokens(key))).toBe(40_050);

  // It leaves with the upstream held back behind it.
  provider.answer = async (response) => {
    for (let times = 0; times < 300; times++)
      if (!response.write(event(word('x'.repeat(100_000))))) await once(response, 'drain');
    response.end(event(word('', usage(80_000))));
  };
  const stream = await begin(CHAT, { ...ask, stream: true }, { key });
  await sleep(500);
  stream.destroy();
  await expect.poll(async () => sum(await tokens(key))).toBe(120_100);
});

test('a call whose use is unknown is never free', async () => {
  const { provider, issue, call, tokens } = await newGateway();
  async function cost(path, body, answer) {
    const key = await issue({ monthlyTokens: 1e6 });
    provider.answer = answer;
    await call(path, body, { key }).catch(() => {});
    return sum(await tokens(key));
  }
  const giving = (text) => (response) => response.end(text);
  for (const [path, body, answer] of [
    ['openai/images/generations', { prompt: 'A key' }, giving('{"data":[{"url":"https://example.com"}]}')],
    ['openai/audio/speech', { model: 'small', input: 'Hi' }, giving('ID3')],
    ['openai/responses', { input: 'Hi' }, giving('{"usage":{"input_tokens":0,"output_tokens":0}}')],
    ['api/generate', { model: 'small' }, giving('{"generated":"Hello"}')],
    [CHAT, ask, (response) => response.destroy()],
  ])
    expect(await cost(path, body, answer), path).toBeGreaterThanOrEqual(1000);
  expect(await cost('anthropic/v1/messages/count_tokens', ask, giving('{"input_tokens":9}'))).toBe(0);
  expect(await cost(CHAT, ask, (response) => response.writeHead(429).end('{}'))).toBe(0);
});

test.each(['SIGKILL', 'SIGTERM'])('a call that %s cuts off costs what was reserved for it', async (signal) => {
  const { keyward, server, provider, issue, begin, call } = await newGateway();
  const key = await issue({ monthlyTokens: 5000 });
  provider.answer = (response) => response.flushHeaders();
  (await begin(CHAT, { ...ask, max_tokens: 5000 }, { key })).destroy();
  await server.stop(signal);
  expect((await call(CHAT, ask, { key, at: await keyward.start() })).error.code).toBe('budget_spent');
});
