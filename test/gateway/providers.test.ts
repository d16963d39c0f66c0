// Where providers and their clients differ from OpenAI's chat.
import { once } from 'node:events';
import fs from 'node:fs';
import OpenAI, { AzureOpenAI, toFile } from 'openai';
import { expect, test } from 'vitest';
import { codexSettings } from '@/lib/pure/presets';
import { event, newGateway, read, word } from '@/test/support/provider';

const CHAT = 'openai/chat/completions';

test('a key with a list transcribes audio, also through a deployment of Azure’s, and names two allowed models', async () => {
  const { server, provider, issue, call } = await newGateway();
  const key = await issue({ allowedModels: ['whisper-1', 'small'], monthlyTokens: 1e6 });
  const settings = { apiKey: key.key, maxRetries: 0 };
  const openai = new OpenAI({ ...settings, baseURL: `${server.url}/gateway/openai` });
  const azure = new AzureOpenAI({
    ...settings,
    endpoint: `${server.url}/gateway/api`,
    apiVersion: '2024-10-21',
    deployment: 'whisper-1',
  });
  const file = await toFile(Buffer.alloc(200_000, 'RIFF\r\n--'), 'talk.wav');
  for (const client of [openai, azure]) {
    await client.audio.transcriptions.create({ file, model: 'whisper-1' });
    await expect(client.audio.transcriptions.create({ file, model: 'large' })).rejects.toThrow(
      'may not use that model',
    );
  }
  expect(provider.got.map(({ url }) => url)).toEqual([
    '/v1/audio/transcriptions',
    '/base/openai/deployments/whisper-1/audio/transcriptions?api-version=2024-10-21',
  ]);
  const [{ body, headers }] = provider.got;
  expect((await new Response(body, { headers }).formData()).get('file').size).toBe(200_000);
  const two = { model: 'small', fallbacks: [{ model: 'whisper-1' }] };
  expect((await call('anthropic/v1/messages', two, { key })).status).toBe(200);
});

test('a provider that refuses stream_options gets the call as it came, and is not asked again', async () => {
  const { provider, call, tokens } = await newGateway();
  const ask = JSON.stringify({ model: 'strict', stream: true, pad: 'x'.repeat(100_000) });
  const answer = event(word('Hi', { usage: { prompt_tokens: 11, completion_tokens: 7 } }));
  provider.answer = (response) =>
    provider.got.at(-1).body === ask
      ? response.end(answer)
      : response.writeHead(422).end('{"detail":[{"type":"extra_forbidden","loc":["body","stream_options"]}]}');
  for (let times = 0; times < 2; times++) expect(await call(CHAT, ask)).toMatchObject({ status: 200, text: answer });
  expect([provider.got.length, await tokens()]).toMatchObject([3, [{ input: 22, output: 14 }]]);

  // Any other refusal is the caller's, and teaches nothing.
  for (const text of ['{"error":"No such model."}', '']) {
    provider.answer = (response) => response.writeHead(400).end(text);
    expect(await call(CHAT, { model: 'other', stream: true })).toMatchObject({ status: 400, text });
  }
  expect(provider.got.slice(3).map(({ body }) => body.includes('include_usage'))).toEqual([true, true]);
});

test('a placeholder credential stays in the model’s answer', async () => {
  const { server, provider, call } = await newGateway();
  await server.ok('PUT', '/clients/app/secrets/TOKEN', { value: 'ollama' });
  provider.answer = (response) => response.end('{"text":"Run ollama pull"}');
  expect((await call(CHAT, { model: 'small' })).text).toBe('{"text":"Run ollama pull"}');
});

test('the manual has the settings for Codex that a key’s dialog shows', () => {
  expect(fs.readFileSync('docs/gateway.md', 'utf8')).toContain(
    codexSettings('http://127.0.0.1:8750/', { name: 'openai' }),
  );
});

test('a WebSocket attempt gets 426, on which Codex turns to HTTP, and is no refusal in the log', async () => {
  const { server, open } = await newGateway();
  const handshake = { 'sec-websocket-key': 'AAAAAAAAAAAAAAAAAAAAAA==', 'sec-websocket-version': '13' };
  for (const headers of [{ ...handshake, connection: 'Upgrade', upgrade: 'websocket' }, handshake]) {
    const [response] = await once(open('openai/responses', { method: 'GET', headers }).end(), 'response');
    expect(await read(response)).toMatchObject({ status: 426, error: { code: 'no_websocket' } });
  }
  expect((await server.ok('GET', '/audit?outcome=refused')).items).toEqual([]);
});
