import { expect, test } from 'vitest';
import { newDatabaseUrl } from '@/test/support/databases';
import { Keyward } from '@/test/support/keyward';

async function started() {
  const keyward = new Keyward({ database: { url: await newDatabaseUrl() }, rateLimit: { perMinute: 100_000 } });
  const server = await keyward.start();
  await server.fill({ A: 'one' });
  const { id, key } = await server.issue({ client: 'app' });
  const ask = async (tag, query = '', as = key) => {
    const headers = { 'x-api-key': as, ...(tag && { 'if-none-match': tag }) };
    const response = await fetch(`${server.url}/api/v1/clients/app/export?${query}`, { headers });
    const { status, headers: answered } = response;
    return { status, tag: answered.get('etag'), rate: answered.get('ratelimit'), text: await response.text() };
  };
  /** Resolves once the server has counted this many requests of the key, besides those that it takes to ask. */
  async function arrival(count, as = key) {
    let asked = 0;
    const remaining = async () => Number(/r=(\d+)/.exec((await ask('*', 'wait=0', as)).rate)[1]) + ++asked;
    const before = await remaining();
    return () => expect.poll(async () => before - (await remaining())).toBeGreaterThanOrEqual(count);
  }
  return { keyward, server, id, ask, arrival, ...(await ask()) };
}

test('an unchanged client gives 304 and records nothing, and its tag follows the revision and the format', async () => {
  const { server, ask, tag } = await started();
  const { events } = await server.ok('GET', '/audit/verify');
  for (const known of [tag, `W/${tag}`, `"other", ${tag}`, '*'])
    expect(await ask(known)).toMatchObject({ status: 304, tag, text: '' });
  expect(await ask(tag, 'wait=0.3')).toMatchObject({ status: 304, tag });
  expect(await server.ok('GET', '/audit/verify')).toMatchObject({ events });

  expect(await ask(undefined, 'wait=55')).toMatchObject({ status: 200, tag });
  expect(await ask(tag, 'format=env')).toMatchObject({ status: 200, text: 'A=one\n' });
  for (const wait of ['56', '-1', 'soon']) expect((await ask(tag, `wait=${wait}`)).text).toContain('0 to 55 seconds');
  expect((await ask(tag, '', (await server.issue()).key)).status).toBe(403);

  await server.fill({ S: 'shared' }, 'shared');
  await server.ok('PATCH', '/clients/app', { includes: ['shared'] });
  const included = await ask(tag, 'wait=55');
  await server.ok('PUT', '/clients/shared/secrets/S', { value: 'changed' });
  expect(JSON.parse((await ask(included.tag)).text)).toEqual({ A: 'one', S: 'changed' });
});

test('a waiting program gets a change that is made on another server', async () => {
  const { keyward, ask, arrival, tag } = await started();
  const [other, arrived] = [await keyward.start(), await arrival(1)];
  const answer = ask(tag, 'wait=55');
  await arrived();
  await other.ok('PUT', '/clients/app/secrets/A', { value: 'two' });
  expect(await answer).toMatchObject({ status: 200, text: expect.stringContaining('two') });
});

test('a key that is revoked, or loses its grant, while it waits gets no value', async () => {
  const { server, id, ask, arrival, tag } = await started();
  const granted = await server.issue();
  const grant = await server.ok('POST', '/grants', { subject: `key:${granted.id}`, level: 'read', client: 'app' });
  const arrivals = [await arrival(1), await arrival(1, granted.key)];
  const answers = Promise.all([ask(tag, 'wait=55'), ask(tag, 'wait=55', granted.key)]);
  for (const arrived of arrivals) await arrived();
  await server.ok('POST', `/keys/${id}/revoke`);
  await server.ok('DELETE', `/grants/${grant.id}`);
  await server.ok('PUT', '/clients/app/secrets/A', { value: 'two' });
  expect((await answers).map(({ text }) => JSON.parse(text).error.code)).toEqual(['key_revoked', 'forbidden']);
  expect((await server.ok('GET', '/audit?outcome=refused')).items).toHaveLength(2);
});

test('a server that stops answers all who wait', async () => {
  const { server, ask, arrival, tag } = await started();
  const arrived = await arrival(200);
  const answers = Promise.all(Array.from({ length: 200 }, () => ask(tag, 'wait=55')));
  await arrived();
  expect((await server.stop()).status).toBe(0);
  expect(new Set((await answers).map(({ status }) => status))).toEqual(new Set([304]));
});
