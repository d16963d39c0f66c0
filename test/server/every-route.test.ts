// @module-tag quick
// Each test walks the routes of the OpenAPI description, so that a new route cannot be left out.
import addFormats from 'ajv-formats';
import Ajv from 'ajv/dist/2020';
import { expect, test } from 'vitest';
import { newApiKey } from '@/lib/pure/crypto/api-key';
import { DashboardUser } from '@/test/support/dashboard';
import { startIssuer } from '@/test/support/issuer';
import { Keyward } from '@/test/support/keyward';
import { newPlatform, SYNC_BODY } from '@/test/support/platforms';
import { newReceiver } from '@/test/support/receiver';
import { hasRedisServer, sourceBody, sourceServer } from '@/test/support/source-servers';

const INSTANCE = { token: '0'.repeat(32), host: 'web-1', program: 'node' };

async function described(server) {
  const { paths } = await server.ok('GET', '/openapi.json', undefined, '');
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { responses }]) => ({ method: method.toUpperCase(), path, responses })),
  );
}

test('every route refuses a caller with no valid key, and a client key everything but its own reads', async () => {
  const server = await new Keyward().start();
  await server.fill({ A: 'one' });
  const [client, revoked] = [await server.issue({ client: 'app' }), await server.issue({ tier: 'admin' })];
  await server.ok('POST', `/keys/${revoked.id}/revoke`);
  const bodies = {
    'POST /keys': { label: 'x', tier: 'admin' },
    'POST /clients': { name: 'x' },
    'POST /users': { name: 'x', email: 'x@example.com', role: 'admin' },
    'POST /trusts': { name: 'x', issuer: 'x', audience: 'x', claims: {} },
    'POST /clients/{client}/sources': sourceBody('redis://127.0.0.1'),
    'POST /clients/{client}/sources/{name}/dismiss': { actor: 'key:1' },
    'POST /clients/{client}/syncs': SYNC_BODY,
    'POST /webhooks': { url: 'http://127.0.0.1', actions: ['*'] },
    'POST /upstreams': { name: 'x', preset: 'openai', client: 'app', secret: 'A' },
    'POST /login': { trust: 'x', jwt: 'x' },
    'POST /groups': { name: 'x' },
    'PUT /groups/{name}': { members: [] },
    'POST /grants': { subject: `key:${client.id}`, level: 'write' },
    'PUT /clients/{client}/secrets/{name}': { value: '' },
    'POST /clients/{client}/copy': { from: 'app' },
    'PUT /clients/{client}/secrets/{name}/sensitive': { sensitive: false },
    'POST /clients/{client}/instances': INSTANCE,
    'POST /find': { text: 'x' },
    'POST /clients/{client}/requests': { names: ['A'] },
    'POST /lend': { label: 'x' },
    'PUT /clients/{client}/personal/{name}': { value: '' },
    'POST /projects/{project}/import': { files: [{ name: '.env', base64: '' }] },
    'POST /replacements': { client: 'app', name: 'A', value: 'x' },
    'POST /leaks': { values: [{ client: 'app', name: 'A', version: 1 }] },
    'POST /checklist/confirm': { actor: 'key:1', values: [{ client: 'app', name: 'A', version: 1 }] },
    'POST /projects/{project}/environments': { environment: 'x', from: 'other' },
  };
  const allowed = [];
  for (const { method, path } of await described(server)) {
    const status = async (key, name = 'app') => {
      const route = path
        .replace('{client}', name)
        .replace('{name}', 'A')
        .replace('{id}', client.id)
        .replace(/\{(version|revision|project|seq)\}/, '1')
        .replace(/diff$/, 'diff?with=other')
        .replace(/(exposure|checklist)$/, `$1?actor=key:${client.id}`);
      return (await server.api(method, route, bodies[`${method} ${path}`], key)).status;
    };
    for (const key of ['', newApiKey(), revoked.key]) expect(await status(key), `${method} ${path}`).toBe(401);
    // No key is of any use to the login.
    if ((await status(client.key)) !== (path === '/login' ? 401 : 403)) allowed.push(`${method} ${path}`);
    if (path.includes('{client}')) expect(await status(client.key, 'missing')).toBe(403);
  }
  expect(allowed).toEqual([
    'GET /verify',
    'GET /clients/{client}',
    'GET /clients/{client}/secrets',
    'GET /clients/{client}/secrets/{name}',
    'GET /clients/{client}/export',
    'GET /clients/{client}/secrets/{name}/places',
    'POST /find',
    'POST /clients/{client}/instances',
    'GET /clients/{client}/changes',
    'POST /clients/{client}/proposals',
    'GET /proposals',
    'GET /proposals/{id}',
    'POST /proposals/{id}/withdraw',
    'POST /clients/{client}/check',
    'POST /logout',
    'POST /lend',
    'GET /whoami',
  ]);
  const metrics = (key) => fetch(`${server.url}/metrics`, { headers: { 'x-api-key': key } });
  expect([(await metrics('')).status, (await metrics(client.key)).status]).toEqual([401, 403]);
  expect(await (await metrics(server.adminKey)).text()).toMatch(
    /keyward_requests_total\{[^]*keyward_refusals_total\{reason="invalid_key"\}[^]*keyward_envelopes\{key_version="1"\} 1\n[^]*keyward_data_key_age_seconds \d/,
  );
});

test('real answers of every route agree with the OpenAPI description', async () => {
  const server = await new Keyward().start();
  const routes = await described(server);
  const untried = new Set(routes);
  const ajv = addFormats(new Ajv({ strict: false }));
  async function call(expected, method, route, body, key) {
    const answer = await server.api(method, route, body, key);
    const found = routes.find(
      (one) => one.method === method && new RegExp(`^${one.path.replace(/\{\w+\}/g, '[^/]+')}(\\?.*)?$`).test(route),
    );
    const { content } = found.responses[answer.status < 400 ? answer.status : 'default'];
    expect([route, answer.status, answer.headers.get('cache-control')]).toEqual([route, expected, 'no-store']);
    const schema = content?.[answer.headers.get('content-type').split(';')[0]].schema ?? { const: '' };
    expect(ajv.validate(schema, answer.body ?? answer.text), ajv.errorsText()).toBe(true);
    if (expected < 400) untried.delete(found);
    return answer.body;
  }

  expect(await call(201, 'POST', '/clients', { name: 'App' })).toMatchObject({ name: 'app' });
  await call(409, 'POST', '/clients', { name: 'app' });
  await call(
    200,
    'POST',
    '/clients/app/import?format=env',
    Array.from({ length: 9000 }, (_, index) => `S${index}=a#b\n`).join(''),
  );
  expect(await call(200, 'PUT', '/clients/app/secrets/S1', { value: 'two', expectedVersion: 1 })).toEqual({
    name: 'S1',
    version: 2,
  });
  await call(409, 'PUT', '/clients/app/secrets/S1', { value: 'three', expectedVersion: 1 });
  expect(await call(200, 'GET', '/clients/app/secrets/S1?version=1')).toEqual({
    name: 'S1',
    value: 'a#b',
    version: 1,
    keyVersion: 1,
  });
  await call(204, 'DELETE', '/clients/app/secrets/S1');
  await call(404, 'GET', '/clients/app/secrets/S1');

  const key = await call(201, 'POST', '/keys', {
    label: 'Key',
    tier: 'client',
    client: 'app',
    expiresAt: '2999-01-01T00:00:00Z',
  });
  await call(200, 'PATCH', `/keys/${key.id}`, { debugEnabled: true });
  expect((await server.verify(key.key)).body).toEqual({
    valid: true,
    keyId: key.id,
    label: 'Key',
    tier: 'client',
    client: 'app',
    debug: true,
  });
  await call(201, 'POST', `/keys/${key.id}/reissue`, { graceSeconds: 60 });
  await call(200, 'POST', `/keys/${key.id}/revoke`);

  const email = 'dev@example.com';
  await call(200, 'PATCH', '/clients/app', { environment: 'Dev' });
  const user = await call(201, 'POST', '/users', { name: 'Dev', email, role: 'member' });
  expect(user.inviteUrl).toMatch(new RegExp(`^${server.url}/invite#[\\w-]{43}$`));
  await call(201, 'POST', '/groups', { name: 'first' });
  expect(await call(200, 'PUT', '/groups/first', { name: 'devs', members: [email] })).toMatchObject({
    name: 'devs',
    members: [email],
  });
  const grant = await call(201, 'POST', '/grants', { subject: 'group:devs', level: 'read', environment: 'dev' });
  for (const list of ['/users', '/groups', '/grants?subject=group:devs', '/clients/app/access'])
    expect((await call(200, 'GET', list)).items).not.toEqual([]);
  const personal = await (await new DashboardUser(server.url).join(user)).logIn();
  await call(200, 'PUT', '/clients/app/personal/S2', { value: 'mine' }, personal);
  const { key: lent } = await call(201, 'POST', '/lend', { label: 'agent', level: 'read', client: 'app' }, personal);
  for (const route of ['/whoami', '/clients/app/personal', '/clients/app/secrets/S2'])
    await call(200, 'GET', route, undefined, lent);
  await call(204, 'DELETE', '/clients/app/personal/S2', undefined, personal);
  await call(200, 'POST', '/clients/app/check', { names: ['NONE'] });
  const files = ['.env', '.env.local', '.env.example'].map((name) => ({ name, base64: btoa('A=a#b') }));
  await call(200, 'POST', '/projects/blog/import', { files, dryRun: true });
  await call(200, 'GET', `/users/${user.id}/left-behind`);
  await call(200, 'PATCH', `/users/${user.id}`, { disabled: true });
  await call(204, 'DELETE', `/grants/${grant.id}`);
  await call(204, 'DELETE', '/groups/devs');

  const issuer = await startIssuer();
  const trust = await call(201, 'POST', '/trusts', issuer.trust());
  await call(201, 'POST', '/grants', { subject: `trust:${trust.id}`, level: 'read', client: 'app' });
  expect((await call(200, 'GET', '/trusts')).items).toEqual([trust]);
  const job = await call(200, 'POST', '/login', { trust: 'deploy', jwt: await issuer.token() });
  await call(401, 'POST', '/login', { trust: 'deploy', jwt: await issuer.token({ aud: 'other' }) });
  await call(413, 'POST', '/login', { trust: 'deploy', jwt: 'x'.repeat(40_000) });
  await call(204, 'POST', '/logout');
  await server.ok('POST', '/logout', undefined, job.key);
  expect((await server.api('GET', '/clients', undefined, job.key)).status).toBe(401);
  await call(200, 'PATCH', `/trusts/${trust.id}`, { ttlSeconds: 60 });
  await call(204, 'DELETE', `/trusts/${trust.id}`);

  await call(200, 'PATCH', '/clients/app', { project: 'shop' });
  const set = { USER: 'u', URL: { value: '${USER}', template: true } };
  const { revision } = await call(200, 'POST', '/clients/app/changes', { set, note: 'Two' });
  await call(409, 'POST', '/clients/app/changes', { set, expectedRevision: revision - 1 });
  await call(201, 'POST', '/projects/shop/environments', { environment: 'prod', from: 'app' });
  await call(200, 'POST', '/clients/shop-prod/copy', { from: 'app', overwrite: true });
  await call(200, 'PATCH', '/clients/app', { includes: ['shop-prod'] });
  await call(200, 'POST', `/clients/app/changes/${revision}/undo`);
  for (const route of ['', '/changes', '/diff?with=shop-prod', '/secrets/URL?raw=true'])
    await call(200, 'GET', `/clients/app${route}`);
  for (const route of ['/projects', '/projects/shop']) expect((await call(200, 'GET', route)).items).not.toEqual([]);

  const { keyId } = (await server.verify()).body;
  expect((await call(200, 'GET', '/clients/app/secrets/S1/holders')).items).toMatchObject([
    { actor: `key:${keyId}`, actorName: 'First admin key', version: 2, current: false },
  ]);
  expect((await call(200, 'GET', `/exposure?actor=key:${keyId}&limit=1`)).items).toMatchObject([
    { client: 'app', name: 'S0', version: 1 },
  ]);
  await call(400, 'GET', `/exposure?actor=${keyId}`);
  await call(200, 'PUT', '/clients/app/secrets/LEAKED', { value: 'the value that leaks' });
  await call(200, 'PUT', '/clients/app/secrets/LEAKED/sensitive', { sensitive: true });
  expect((await call(200, 'GET', '/clients/app/secrets/LEAKED/places')).items).toEqual([
    { client: 'app', name: 'LEAKED' },
  ]);
  const { items: values } = await call(200, 'POST', '/find', { text: 'Here is the value that leaks.' });
  const { actor } = await call(201, 'POST', '/leaks', { values });
  await call(409, 'POST', '/checklist/confirm', { actor, values });
  await call(200, 'PUT', '/clients/app/secrets/LEAKED', { value: 'another value' });
  await call(204, 'POST', '/checklist/confirm', { actor, values });
  expect((await call(200, 'GET', `/checklist?actor=${actor}`)).items).toMatchObject([
    { name: 'LEAKED', state: 'revoked' },
  ]);
  await call(200, 'POST', '/clients/app/instances', INSTANCE);
  expect((await call(200, 'GET', '/clients/app/instances')).items).toMatchObject([{ host: 'web-1', current: false }]);

  await call(200, 'PUT', '/clients/app/secrets/S2/due', { changeBy: '2020-01-01' });
  expect((await call(200, 'GET', '/due')).items).toMatchObject([{ client: 'app', name: 'S2', reason: 'date' }]);

  if (hasRedisServer()) {
    const source = '/clients/shop-prod/sources/db';
    expect(
      JSON.stringify(await call(201, 'POST', '/clients/shop-prod/sources', (await sourceServer('Redis')).body)),
    ).not.toMatch(/hunter2|owner/);
    await call(200, 'PATCH', source, { everyDays: 30 });
    await call(200, 'POST', `${source}/prepare`, { like: 'app_a' });
    await call(200, 'POST', `${source}/rotate`);
    await call(200, 'POST', `${source}/rotate`);
    await call(200, 'GET', '/clients/shop-prod/secrets/DB_PASSWORD');
    await call(200, 'POST', `${source}/rollback`);
    expect((await call(409, 'POST', `${source}/retire`)).error.code).toBe('still_held');
    await call(204, 'POST', `${source}/dismiss`, { actor: `key:${keyId}` });
    for (const route of [source, '/clients/shop-prod/sources']) await call(200, 'GET', route);
    await call(200, 'POST', `${source}/retire`);
    await call(204, 'DELETE', source);
  } else for (const route of routes.filter(({ path }) => path.includes('/sources'))) untried.delete(route);

  const sync = '/clients/shop-prod/syncs/to';
  await call(201, 'POST', '/clients/shop-prod/syncs', (await newPlatform()).body);
  await call(200, 'PATCH', sync, { names: ['S1', 'DB_*'] });
  for (const dryRun of [true, false]) expect((await call(200, 'POST', `${sync}/push`, { dryRun })).problem).toBeNull();
  for (const route of [sync, '/clients/shop-prod/syncs'])
    expect(JSON.stringify(await call(200, 'GET', route))).not.toContain('made-up');
  await call(204, 'DELETE', `${sync}?removeCopies=true`);

  const replacement = { client: 'app', name: 'LEAKED', value: 'a third value' };
  await call(200, 'POST', '/replacements', { ...replacement, dryRun: true });
  await call(200, 'POST', `/replacements/${(await call(201, 'POST', '/replacements', replacement)).id}/rollback`);
  const replacing = `/replacements/${(await call(201, 'POST', '/replacements', replacement)).id}`;
  expect((await call(409, 'POST', `${replacing}/finish`)).error.code).toBe('still_held');
  await call(200, 'POST', `${replacing}/finish`, { force: true });
  for (const route of ['/replacements', replacing]) await call(200, 'GET', route);

  await server.fill({ A: 'one' }, 'guarded');
  expect((await call(200, 'PATCH', '/clients/guarded', { protected: true })).warning).toContain('nobody');
  expect((await call(409, 'PUT', '/clients/guarded/secrets/A', { value: 'x' })).error.code).toBe('approval_required');
  const proposer = (await server.issue({ client: 'guarded' })).key;
  for (const verb of ['withdraw', 'reject', 'approve']) {
    const { id } = await call(201, 'POST', '/clients/guarded/proposals', { set: { A: verb } }, proposer);
    for (const route of ['', '/review', '/values/A']) await call(200, 'GET', `/proposals/${id}${route}`);
    await call(200, 'POST', `/proposals/${id}/${verb}`, { note: 'A note' }, verb === 'withdraw' ? proposer : undefined);
  }
  expect(await call(200, 'POST', '/clients/guarded/import?propose=true', 'B=two')).toHaveProperty(
    'proposal.state',
    'open',
  );
  await call(
    200,
    'POST',
    '/clients/guarded/changes',
    { delete: ['A'], override: 'It cannot wait' },
    (await server.issue({ tier: 'admin' })).key,
  );
  await call(204, 'POST', `/overrides/${(await call(200, 'GET', '/overrides')).items[0].id}/seen`);
  const request = await call(201, 'POST', '/clients/guarded/requests', { names: ['A'] });
  for (const route of ['/proposals', '/requests', '/access/export']) await call(200, 'GET', route);
  await call(204, 'DELETE', `/requests/${request.id}`);

  const webhook = await call(201, 'POST', '/webhooks', { url: (await newReceiver()).url, actions: ['key.*'] });
  const { seq } = await call(200, 'POST', `/webhooks/${webhook.id}/test`);
  await call(200, 'POST', `/webhooks/${webhook.id}/deliveries/${seq}/resend`);
  for (const route of ['/webhooks', `/webhooks/${webhook.id}/deliveries`])
    expect((await call(200, 'GET', route)).items).toHaveLength(1);
  await call(200, 'PATCH', `/webhooks/${webhook.id}`, { name: 'other' });
  await call(204, 'DELETE', `/webhooks/${webhook.id}`);

  await server.fill({ TOKEN: 'token' }, 'vendor');
  await call(201, 'POST', '/upstreams', {
    name: 'api',
    baseUrl: 'http://127.0.0.1',
    client: 'vendor',
    secret: 'TOKEN',
  });
  await call(200, 'PATCH', '/upstreams/api', { paths: ['/v1/*'] });
  expect((await call(200, 'GET', '/upstreams')).items).toHaveLength(1);
  await call(200, 'GET', `/keys/${(await server.issue({ upstreams: ['api'] })).id}/tokens`);
  await call(204, 'DELETE', '/upstreams/api');

  const rotation = await call(202, 'POST', '/rotations', {});
  await call(200, 'POST', `/rotations/${rotation.id}/pause`);
  await call(409, 'POST', '/rotations', { dryRun: true });
  for (const step of ['resume', 'rollback']) await call(200, 'POST', `/rotations/${rotation.id}/${step}`);
  await server.finished(rotation);
  await call(409, 'DELETE', '/keyring/1');
  await call(204, 'DELETE', '/keyring/2');

  await call(201, 'POST', '/backups');
  await call(200, 'POST', '/resume');

  const lists = [
    '/backups',
    '/resume',
    '/verify',
    '/clients',
    '/keys',
    '/keyring',
    '/rotations',
    '/audit',
    '/audit/verify',
    '/audit/export',
    '/audit/export?format=jsonl',
    '/clients/app/secrets',
  ];
  const exports = ['json', 'env', 'k8s'].map((format) => `/clients/app/export?format=${format}`);
  for (const route of [...lists, ...exports, `/keys/${key.id}`, `/keys/${key.id}/debug`, `/rotations/${rotation.id}`])
    await call(200, 'GET', route);
  await call(204, 'DELETE', '/clients/app');
  expect([...untried]).toEqual([]);
});

test('no answer, log line or event repeats a key that was put in a path', async () => {
  const server = await new Keyward().start();
  await server.fill({ A: 'one' });
  const [key, masterKey] = [newApiKey(), 'c0ffee'.repeat(11).slice(2)];
  const routes = (await described(server)).flatMap(({ method, path }) =>
    [path, path.replace('{client}', 'app')].map((route) => [method, `/api/v1${route.replace(/\{\w+\}/g, key)}`]),
  );
  const others = [`/api/v1/${key}`, `/v1/secret/data/${key}`, `/v1/secret/metadata/${key}`, `/${key}`, `/keys/${key}`];
  const answers = [];
  for (const [method, path] of [
    ...routes.filter(([, path]) => path.includes(key)),
    ...[...others, `/api/v1/clients/app/secrets/${masterKey}`].map((path) => ['GET', path]),
  ]) {
    const headers = { authorization: `Bearer ${server.adminKey}` };
    const response = await fetch(server.url + path, { method, headers, redirect: 'manual' });
    answers.push([response.status, await response.text(), ...response.headers]);
  }
  expect(answers.filter(([status]) => status === 404).length).toBeGreaterThan(20);
  const seen = JSON.stringify([answers, await server.ok('GET', '/audit'), server.output]).toLowerCase();
  for (const text of [key.slice(7).toLowerCase(), masterKey]) expect(seen).not.toContain(text);
});
