// @module-tag quick
import { once } from 'node:events';
import http from 'node:http';
import { expect, test } from 'vitest';
import { openSqliteFile } from '@/lib/store/db/sqlite-file';
import { Keyward } from '@/test/support/keyward';

test('bad input gets a clear error that does not repeat it, and changes nothing', async () => {
  const server = await new Keyward().start();
  await server.fill({ A: 'one' });
  const secret = '/clients/app/secrets/A';
  const cases = [
    ['PUT', secret, '{"value": "hunter2', 400, 'not valid JSON'],
    ['PUT', secret, { value: 5 }, 400, 'must be text'],
    ['PUT', secret, { value: '', hunter2: 1 }, 400, 'unknown field'],
    ['PUT', secret, '{"value": "\\ud800"}', 400, 'surrogate'],
    ['PUT', secret, { value: 'é'.repeat(128 * 1024 + 1) }, 413, '256 KiB'],
    ['PUT', secret, { value: 'x'.repeat(3 * 1024 * 1024) }, 413, '2 MiB'],
    ['PUT', '/clients/app/secrets/-hunter2', { value: '' }, 400, 'name is 1 to 128'],
    ['GET', '/clients/app/secrets/%E0', undefined, 400, 'percent-encoded'],
    ['POST', '/clients', { name: 'hunter2 x' }, 400, 'name is 1 to 63'],
    ['POST', '/clients/app/import', 'A=two\nhunter2', 400, 'line 2'],
    ['POST', '/keys', { label: 'x'.repeat(201), tier: 'client' }, 400, '200 characters'],
    ['POST', '/keys', { label: 'x', tier: 'client', rateLimitOverride: 6001 }, 400, '6000'],
    ['POST', '/keys', { label: 'x', tier: 'client', client: 'missing' }, 404, 'no client named'],
    ['GET', '/keys?limit=1001', undefined, 400, '1,000'],
    ['GET', '/verify?model=a&model=b', undefined, 400, 'twice'],
    ['GET', '/audit?from=hunter2', undefined, 400, 'ISO 8601'],
    ['GET', '/hunter2', undefined, 404, 'openapi.json'],
  ];
  for (const [method, route, body, status, message] of cases) {
    expect(await server.api(method, route, body), route).toMatchObject({
      status,
      body: { error: { message: expect.stringMatching(`^(?!.*hunter2).*${message}`) } },
    });
  }
  expect(await server.secrets()).toEqual({ A: 'one' });
  expect(server.output).not.toContain('hunter2');
});

test('a body past its limit is refused before it has been sent whole', async () => {
  const server = await new Keyward().start();
  for (const [route, headers] of [
    ['/api/v1/clients/app/import', {}],
    ['/api/v1/clients/app/import', { 'content-length': 2 ** 30 }],
    ['/sign-in', { 'content-length': 2 ** 30 }],
    ['/sign-in', {}],
    ['/api/auth/callback/credentials', {}],
    ['/clients/app/import', {}],
  ]) {
    const request = http.request(server.url + route, {
      method: 'POST',
      headers: { ...headers, 'x-api-key': server.adminKey },
    });
    request.on('error', () => {}).write(Buffer.alloc(11 * 1024 * 1024));
    expect((await once(request, 'response'))[0].statusCode, route).toBe(413);
    request.destroy();
  }
});

test('answers carry the rate limit, and a refusal says when to try again', async () => {
  const server = await new Keyward().start();
  const { key, id } = await server.issue({ rateLimitOverride: 2 });
  const [first, , third] = [
    await server.verify(key),
    await server.api('GET', '/keys', undefined, key),
    await server.verify(key),
  ];
  expect(Object.fromEntries(first.headers)).toMatchObject({
    'ratelimit-policy': '"default";q=2;w=60',
    ratelimit: '"default";r=1;t=60',
    'x-keyward-key-id': id,
  });
  expect([third.status, third.body.error.code, third.headers.get('retry-after')]).toEqual([
    429,
    'rate_limited',
    expect.stringMatching(/^\d+$/),
  ]);
});

test('a stored value that does not decrypt is 500 with its own code, however it was damaged', async () => {
  const keyward = new Keyward();
  const server = await keyward.start();
  await server.fill({ A: 'one', B: 'two', C: 'three' });
  const db = openSqliteFile(keyward.file('keyward.db'), keyward.read('.dbkey'));
  db.exec(
    `UPDATE client_secrets SET value = CASE name WHEN 'A' THEN 'x' WHEN 'B' THEN replace(value, ':1,', ':7,') ELSE value END`,
  ).close();
  for (const name of ['A', 'B'])
    expect(await server.api('GET', `/clients/app/secrets/${name}`)).toMatchObject({
      status: 500,
      body: { error: { code: 'does_not_decrypt' } },
    });
  expect((await server.ok('GET', '/clients/app/secrets/C')).value).toBe('three');
  expect(await keyward.run(['doctor'])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('app/B version 1 does not decrypt'),
  });
});

test('a time may be any ISO 8601 time with a zone, and one without a zone is told so', async () => {
  const server = await new Keyward().start();
  expect((await server.issue({ expiresAt: '2099-03-01T12:00+0900' })).expiresAt).toBe('2099-03-01T03:00:00.000Z');
  expect((await server.ok('GET', '/audit?from=2099-03-01T12:00+0900')).items).toEqual([]);
  await expect(server.issue({ expiresAt: '2099-03-01T12:00' })).rejects.toThrow(/400.*has no zone/);
  await expect(server.ok('GET', '/audit?to=yesterday')).rejects.toThrow(/400.*ISO 8601/);
});

test('an offer to upgrade to HTTP/2, which Java and curl make, is passed over, also once a page has been served', async () => {
  const server = await new Keyward().start();
  await (await fetch(`${server.url}/setup`)).text();
  const headers = { 'x-api-key': server.adminKey, connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c' };
  for (const route of ['/api/v1/verify', '/setup']) {
    const [response] = await once(http.get(server.url + route, { headers, agent: false }), 'response');
    expect(response.resume().statusCode).toBe(200);
  }
});
