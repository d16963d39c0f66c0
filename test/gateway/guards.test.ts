import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { CREDENTIAL, newGateway, read } from '@/test/support/provider';

const CHAT = 'openai/chat/completions';
const STARS = '*'.repeat(CREDENTIAL.length);

test('a key with limited models runs no other, however the request is written', async () => {
  const { provider, issue, call } = await newGateway();
  const key = await issue({ allowedModels: ['small'] });
  for (const [path, body, why, headers] of [
    [CHAT, { model: 'large' }, 'may not use that model'],
    [CHAT, { model: 'Small' }, 'may not use that model'],
    [`${CHAT}?model=small`, {}, 'names no model'],
    [CHAT, `{"model":"small","pad":"${'x'.repeat(300_000)}","mod\\u0065l":"large"}`, 'more than one'],
    [CHAT, { MODEL: 'small' }, 'not spelled'],
    [CHAT, gzipSync('{"model":"small"}'), 'compressed', { 'content-encoding': 'gzip' }],
    [CHAT, '{"model":"small"}', 'compressed', { 'transfer-encoding': 'gzip, chunked' }],
    [
      'openai/audio/transcriptions',
      '--x\n--x--',
      'servers read differently',
      { 'content-type': 'multipart/form-data; boundary=x' },
    ],
    ['api/v1/messages/batches', { model: 'small', requests: [{ params: { model: 'large' } }] }, 'batch'],
    ['gemini/v1beta/models/large:generateContent', { model: 'small' }, 'may not use that model'],
    ['anthropic/v1/messages', { model: 'small', fallbacks: 'default' }, 'fallbacks'],
    ['anthropic/v1/messages', { model: 'small', fallbacks: [{ model: 'large' }] }, 'may not use that model'],
    ['openai/responses', { model: 'small', tools: [{ type: 'image_generation' }] }, 'image tool'],
    ['openai/images/generations', { prompt: 'A key' }, 'names no model'],
    ['gemini/v1beta/models/l%61rge:generateContent', {}, 'may not use that model'],
  ])
    expect(await call(path, body, { key, headers }), why).toMatchObject({
      status: 403,
      error: { message: expect.stringContaining(why) },
    });
  expect(provider.got).toEqual([]);

  // As a form, this has another model.
  const both = '{"model":"small","x":"&model=large&"}';
  await call(CHAT, both, { key, headers: { 'content-type': 'application/x-www-form-urlencoded' } });
  expect(provider.got).toMatchObject([{ body: both, headers: { 'content-type': 'application/json' } }]);
  expect((await call('api/upload', gzipSync('any'), { headers: { 'content-encoding': 'gzip' } })).status).toBe(200);
});

test('the credential goes to the base and its paths, and nothing of the caller’s goes with it', async () => {
  const { server, provider, usual, issue, call } = await newGateway();
  for (const path of [
    'api/../x',
    'api/%2e%2E/x',
    'api/a%2f..%2f..%2fx',
    'api//127.0.0.1/',
    'api@127.0.0.1/',
    'openai/files',
    'none/x',
    '',
  ])
    expect((await call(path, {})).status, path).toBe(403);
  for (const [path, method] of [
    [CHAT, 'GET'],
    ['api/x', 'TRACE'],
  ])
    expect((await call(path, undefined, { method })).status).toBe(403);
  expect((await call('api/x', {}, { key: { key: server.adminKey } })).status).toBe(403);
  expect((await call(`api/x?key=${usual.key}`, {}, { headers: { authorization: '', cookie: usual.key } })).status).toBe(
    401,
  );
  const child = await fetch(`${server.url}/v1/auth/token/create`, {
    method: 'POST',
    headers: { 'x-vault-token': (await issue({ client: 'app' })).key },
  });
  expect((await call('api/x', {}, { key: { key: (await child.json()).auth.client_token } })).error.message).toContain(
    'short-lived',
  );
  expect(provider.got).toEqual([]);

  const headers = {
    host: 'other.invalid',
    cookie: 'session=1',
    'x-api-key': 'own',
    'x-copy': `the key ${usual.key}`,
    'x-http-method-override': 'DELETE',
    range: 'bytes=0-9',
    connection: 'x-hop, authorization',
    'x-hop': '1',
    'x-kept': 'é',
  };
  await call(`api/a%2Fb/c?x=1&x=%202&key=${usual.key.replace('-', '%2D')}`, 'body', { method: 'PUT', headers });
  await call('api', undefined, { method: 'GET' });
  expect(provider.got).toMatchObject([
    { method: 'PUT', url: '/base/a%2Fb/c?x=1&x=%202', body: 'body' },
    { url: '/base' },
  ]);
  expect(provider.got[0].headers).toEqual({
    host: new URL(provider.url).host,
    authorization: `Bearer ${CREDENTIAL}`,
    'accept-encoding': 'identity',
    connection: 'keep-alive',
    'content-length': '4',
    'content-type': 'application/json',
    'x-kept': expect.any(String),
  });

  await server.ok('PUT', '/clients/app/secrets/TOKEN', { value: 'changed\n' });
  await call('api/x', {});
  expect(provider.got.at(-1).headers.authorization).toBe('Bearer changed');
  await server.ok('DELETE', '/clients/app/secrets/TOKEN');
  expect(await call('api/x', {})).toMatchObject({ status: 502, headers: { 'x-should-retry': 'false' } });
  expect(provider.got).toHaveLength(3);
});

test('an answer gives away no credential, and has no power over the dashboard', async () => {
  const { provider, call } = await newGateway();
  provider.answer = async (response) => {
    response.writeHead(401, {
      'content-type': 'text/html',
      'set-cookie': ['a=1', 'b=2'],
      'content-security-policy': 'script-src *',
      'x-accel-redirect': '/internal',
      'x-echo': `Bearer ${CREDENTIAL}`,
      'retry-after': '7',
    });
    for (const piece of [`é ${CREDENTIAL.slice(0, 5)}`, CREDENTIAL.slice(5, 9), `${CREDENTIAL.slice(9)} real`]) {
      response.write(piece);
      await sleep(20);
    }
    response.end();
  };
  const { status, headers, text } = await call('api/x', {});
  expect([status, text]).toEqual([401, `é ${STARS} real`]);
  expect(headers).toMatchObject({
    'x-echo': `Bearer ${STARS}`,
    'retry-after': '7',
    'content-security-policy': "sandbox; default-src 'none'",
    'x-content-type-options': 'nosniff',
  });
  expect(Object.keys(headers).join()).not.toMatch(/cookie|x-accel-redirect/);

  for (const [coding, compress] of Object.entries({ gzip: gzipSync, br: brotliCompressSync })) {
    provider.answer = (response) => response.setHeader('content-encoding', coding).end(compress(CREDENTIAL));
    expect((await call('api/x', {})).text).toBe(STARS);
    expect((await call('api/x', undefined, { method: 'HEAD' })).status).toBe(200);
  }
  provider.answer = (response) => response.setHeader('content-encoding', 'rot13').end('text');
  expect((await call('api/x', {})).error.code).toBe('upstream_unusable');
});

test('rate limits, budgets and revocation apply, also to calls that are under way', async () => {
  const { server, provider, issue, open, begin, call } = await newGateway();
  const ask = (key, more) => call(CHAT, { model: 'small', ...more }, { key });
  const slow = await issue({ rateLimitOverride: 1 });
  await ask(slow);
  expect(await ask(slow)).toMatchObject({
    status: 429,
    headers: { 'x-should-retry': 'true', 'retry-after': expect.any(String) },
  });

  const key = await issue({ monthlyTokens: 30 });
  expect((await call('openai/responses', { model: 'small', background: true }, { key })).error.message).toContain(
    'background',
  );
  expect([(await ask(key)).status, (await ask(key, { stream: true })).status]).toEqual([200, 200]);
  expect(await ask(key)).toMatchObject({ status: 429, error: { code: 'budget_spent' } });
  await server.ok('PATCH', `/keys/${key.id}`, { monthlyTokens: null });

  provider.answer = (response) => response.write('data: {}\n\n');
  const stream = await begin(CHAT, { model: 'small' }, { key });
  const unfinished = open(CHAT, { key });
  unfinished.write('{"model":');
  await sleep(200);
  const reached = provider.got.length;
  await server.ok('POST', `/keys/${key.id}/revoke`);
  const [late] = await once(unfinished.end('"small"}'), 'response');
  expect((await read(late)).error.code).toBe('key_revoked');
  await expect(read(stream)).rejects.toThrow('aborted');
  expect(provider.got).toHaveLength(reached);
  await expect.poll(() => provider.got.at(-1).response.destroyed).toBe(true);
});

test('the debug record names the model that was refused, and tells a provider’s error from success', async () => {
  const { server, provider, issue, call } = await newGateway();
  const key = await issue({ allowedModels: ['small'] });
  await server.ok('PATCH', `/keys/${key.id}`, { debugEnabled: true });
  provider.answer = (response) => response.writeHead(401).end();
  await call(CHAT, { model: 'small' }, { key });
  await call('anthropic/v1/messages', { model: 'small', fallbacks: [{ model: 'large' }] }, { key });
  await expect
    .poll(async () => (await server.ok('GET', `/keys/${key.id}/debug`)).items)
    .toMatchObject([
      { decision: 'refused', model: 'large', detail: 'This key may not use that model.' },
      { decision: 'failed', model: 'small', status: 401 },
    ]);
});
