import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { event, newGateway, read, word } from '@/test/support/provider';

const MIB = 1024 * 1024;
const CHAT = 'openai/chat/completions';
const ask = { model: 'small', stream: true, messages: [{ content: 'x'.repeat(4000) }] };

test('chunks pass as they come, and a caller who leaves ends the call and is charged an estimate', async () => {
  const { provider, open, begin, tokens } = await newGateway();
  provider.answer = (response) => response.setHeader('content-type', 'text/event-stream').flushHeaders();
  const stream = await begin(CHAT, ask);
  const [{ response }] = provider.got;
  for (const text of ['four', 'and four']) {
    response.write(event(word(text)));
    expect(String(await once(stream, 'data'))).toBe(event(word(text)));
  }
  stream.destroy();
  await once(response, 'close');
  await expect.poll(tokens).toMatchObject([{ input: 1002, output: 3 }]);

  provider.answer = () => {};
  const unanswered = open(CHAT).end(JSON.stringify(ask));
  await expect.poll(() => provider.got).toHaveLength(2);
  unanswered.destroy();
  await once(provider.got[1].response, 'close');
  await expect.poll(tokens).toMatchObject([{ input: 2004, output: 1003 }]);
});

test('an answer that breaks off is cut, an error costs nothing, and a stop keeps the counts', async () => {
  const { keyward, server, provider, usual, begin, call, tokens } = await newGateway();
  provider.answer = (response) => response.writeHead(400).end('{"error":{"message":"No such model."}}');
  expect((await call(CHAT, ask)).status).toBe(400);
  expect(await tokens()).toEqual([]);

  provider.answer = (response) => response.write(event(word('four')), () => response.destroy());
  await expect(call(CHAT, ask)).rejects.toThrow('aborted');

  provider.answer = (response) => response.flushHeaders();
  const stream = await begin(CHAT, ask);
  const stopped = server.stop();
  await server.waitFor(/Stopping/);
  provider.got.at(-1).response.end(event(word('', { usage: { prompt_tokens: 1, completion_tokens: 50 } })));
  expect((await read(stream)).text).toContain('completion_tokens');
  await stopped;
  expect((await (await keyward.start()).ok('GET', `/keys/${usual.id}/tokens`)).items).toMatchObject([
    { input: 1003, output: 51 },
  ]);
});

test('a caller who does not read holds the upstream back', async () => {
  const { provider, begin } = await newGateway();
  let written = 0;
  provider.answer = async (response) => {
    for (; written < 64; written++) if (!response.write(Buffer.alloc(MIB, 'a'))) await once(response, 'drain');
    response.end();
  };
  const stream = await begin('api/file', undefined, { method: 'GET' });
  for (let before = -1; written > before; await sleep(300)) before = written;
  expect(written).toBeLessThan(40);
  expect((await read(stream)).text).toHaveLength(64 * MIB);
});

test('bodies pass up to 32 MiB, and large ones wait for room while small ones do not', async () => {
  const { provider, issue, open, call } = await newGateway();
  const largest = JSON.stringify({ pad: '', model: 'small' }).replace('""', `"${'x'.repeat(32 * MIB - 26)}"`);
  const key = await issue({ allowedModels: ['small'] });
  expect((await call(CHAT, largest, { key })).status).toBe(200);
  expect([largest.length, provider.got.pop().body === largest]).toEqual([32 * MIB, true]);
  for (const headers of [{}, { 'transfer-encoding': 'chunked' }])
    expect((await call(CHAT, `${largest} `, { headers: { ...headers, connection: 'keep-alive' } })).status).toBe(413);

  const headers = { 'content-length': 24 * MIB };
  const holders = [open(CHAT, { headers }), open(CHAT, { headers })];
  for (const holder of holders) holder.write('{');
  await sleep(300);
  const medium = { model: 'small', pad: 'x'.repeat(MIB) };
  const waiting = call(CHAT, medium);
  expect([(await call(CHAT, { model: 'small' })).status, (await call(CHAT, medium, { key })).status]).toEqual([
    200, 200,
  ]);
  expect(provider.got).toHaveLength(2);
  holders[0].destroy();
  expect((await waiting).status).toBe(200);
  holders[1].destroy();
});
