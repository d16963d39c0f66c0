// The requests that Vault's clients send with their default settings, and the fields that each reads in the answers.
import { expect, test } from 'vitest';
import { trusting } from '@/test/support/issuer';
import { Keyward } from '@/test/support/keyward';

async function start() {
  const server = await new Keyward().start();
  await server.fill({ A: 'one' });
  async function ask(token, method, path, body, more) {
    const headers = { 'X-Vault-Request': 'true', ...(token && { 'X-Vault-Token': token }), ...more };
    const response = await fetch(`${server.url}/v1/${path}`, { method, headers, body: JSON.stringify(body) });
    const text = await response.text();
    return { status: response.status, ...(text && JSON.parse(text)) };
  }
  const read = (token) => ask(token, 'GET', 'secret/data/app');
  return { server, ask, read, ...(await server.issue({ client: 'app' })) };
}

test('consul-template renews its token, finds the mount’s version and reads', async () => {
  const { ask, read, key } = await start();
  const { auth } = await ask(key, 'PUT', 'auth/token/renew-self', { increment: 0 });
  // It sleeps for a share of the lease, so one of 0 would make it ask without a pause.
  expect(auth).toMatchObject({ client_token: key, renewable: true, lease_duration: 32 * 86_400 });
  expect((await ask(key, 'GET', 'sys/internal/ui/mounts/secret/app')).data).toMatchObject({
    path: 'secret/',
    type: 'kv',
    options: { version: '2' },
  });
  expect((await read(key)).data).toMatchObject({ data: { A: 'one' }, metadata: { deletion_time: '' } });
});

test('renewing lengthens no key', async () => {
  const { server, ask } = await start();
  const expiresAt = new Date(Date.now() + 600_000).toISOString();
  const { key, id } = await server.issue({ client: 'app', expiresAt });
  const { auth } = await ask(key, 'POST', 'auth/token/renew-self', { increment: '24h' });
  expect(auth.lease_duration).toBeLessThanOrEqual(600);
  expect(await server.ok('GET', `/keys/${id}`)).toMatchObject({ expiresAt });
});

test('External Secrets logs in as a pod, checks its token, reads, and revokes the token', async () => {
  const { server, ask, read } = await start();
  const sub = 'system:serviceaccount:billing:app';
  const { issuer, trust } = await trusting(server, 'read', { claims: { sub } });
  const jwt = await issuer.token({ sub, repository: undefined, ref: undefined, aud: [trust.audience, 'another'] });
  const { client_token: token } = (await ask('', 'PUT', 'auth/kubernetes/login', { role: 'deploy', jwt })).auth;
  const { data } = await ask(token, 'GET', 'auth/token/lookup-self');
  // It logs in again for a batch token, and for one with under a minute left.
  expect(data).toMatchObject({ type: 'service', expire_time: expect.any(String) });
  expect(data.ttl).toBeGreaterThan(60);
  expect((await read(token)).data.data).toEqual({ A: 'one' });
  expect(await ask(token, 'PUT', 'auth/token/revoke-self')).toEqual({ status: 204 });
  expect((await read(token)).status).toBe(403);
  const [event] = (await server.ok('GET', `/audit?actor=trust:${trust.id}&action=secret.read`)).items;
  expect(event.actorName).toBe('deploy (billing/app)');
});

test('revoke-self leaves a key that an admin issued', async () => {
  const { ask, read, key, server } = await start();
  for (const issued of [key, server.adminKey]) {
    expect(await ask(issued, 'PUT', 'auth/token/revoke-self')).toEqual({ status: 204 });
    expect((await read(issued)).status).toBe(200);
  }
});

const TERRAFORM = {
  ttl: '1200s',
  explicit_max_ttl: '1200s',
  display_name: 'terraform',
  renewable: false,
  num_uses: 0,
  type: '',
  entity_alias: '',
};

test('Terraform’s child has its parent’s rights and no more time, and ends with it', async () => {
  const { server, ask, read, key, id } = await start();
  await server.fill({ B: 'two' }, 'other');
  const childOf = async (parent) => (await ask(parent, 'POST', 'auth/token/create', TERRAFORM)).auth;
  const { client_token: child, lease_duration } = await childOf(key);
  expect([lease_duration, (await read(child)).data.data]).toEqual([expect.closeTo(1200, -2), { A: 'one' }]);
  expect((await ask(child, 'GET', 'secret/data/other')).status).toBe(403);
  expect((await ask(child, 'PUT', 'secret/data/app', { data: { A: 'x' } })).status).toBe(403);
  await server.ok('POST', `/keys/${id}/revoke`);
  expect((await read(child)).status).toBe(403);

  const brief = await server.issue({ client: 'app', expiresAt: new Date(Date.now() + 300_000) });
  expect((await childOf(brief.key)).lease_duration).toBeLessThanOrEqual(300);
  const ofAdmin = await childOf(server.adminKey);
  expect((await server.api('POST', '/keys', { label: 'More', tier: 'admin' }, ofAdmin.client_token)).status).toBe(403);
});

test('a child is refused if a limit on it could not be kept', async () => {
  const { ask, key } = await start();
  const bodies = [
    { num_uses: 1 },
    { no_parent: true },
    { policies: ['root'] },
    { id: 'mine' },
    { period: '1h' },
    { ttl: 'soon' },
  ];
  for (const body of bodies)
    expect((await ask(key, 'POST', 'auth/token/create', body)).status, JSON.stringify(body)).toBe(400);
  expect((await ask(key, 'POST', 'auth/token/create', {}, { 'X-Vault-Wrap-TTL': '60s' })).status).toBe(400);
});

test('Vault Agent goes on with the id that lookup-self gives', async () => {
  const { ask, read, key } = await start();
  const { data } = await ask(key, 'GET', 'auth/token/lookup-self');
  expect(data).toMatchObject({ id: key, ttl: 0, renewable: true });
  expect((await read(data.id)).data.data).toEqual({ A: 'one' });
});

test('Spring Cloud Vault finds its application, and is refused the default context unless that is turned off', async () => {
  const { ask, key } = await start();
  const statusOf = async (path) => (await ask(key, 'GET', path)).status;
  expect([await statusOf('sys/internal/ui/mounts/secret/app'), await statusOf('secret/data/app')]).toEqual([200, 200]);
  expect([await statusOf('secret/data/application'), await statusOf('secret/data/app/prod')]).toEqual([403, 404]);
});

test('a write or a patch is one change, and a refused one is none', async () => {
  const { server, ask } = await start();
  const send = (method, body) => ask(server.adminKey, method, 'secret/data/app', body);
  const revision = async () => (await server.ok('GET', '/clients/app')).revision;
  const first = await revision();
  expect((await send('POST', { data: { B: 'b', C: 'c' }, options: { cas: first } })).data.version).toBe(first + 1);
  expect((await send('PATCH', { data: { B: null, D: 'd' } })).data.version).toBe(first + 2);

  const refused = [
    { data: { E: 'e' }, options: { cas: first } },
    { data: { E: 'e' }, options: { cas: 0 } },
    { data: { E: 'e', F: { nested: 1 } } },
    { data: { E: 'e', 'bad name': 'x' } },
    { E: 'e' },
  ];
  for (const method of ['PUT', 'PATCH'])
    for (const body of refused) expect((await send(method, body)).status, JSON.stringify(body)).toBe(400);
  expect([await revision(), await server.secrets()]).toEqual([first + 2, { C: 'c', D: 'd' }]);
});
