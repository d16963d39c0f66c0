// @module-tag quick
import vault from 'node-vault';
import { expect, test } from 'vitest';
import { trusting } from '@/test/support/issuer';
import { Keyward } from '@/test/support/keyward';
import { run } from '@/test/support/process';
import { hasProgram, PYTHON } from '@/test/support/tools';

async function serverWithKey() {
  const server = await new Keyward().start();
  await server.fill({ A: 'zoë' });
  await server.fill({ B: 'two' }, 'other');
  return { server, ...(await server.issue({ client: 'app' })) };
}

const statusOf = (call) => call.catch(({ response }) => response.body.errors.length > 0 && response.statusCode);

test('node-vault reads a client as a path, with the same rights and audit', async () => {
  const { server, key, id } = await serverWithKey();
  const client = vault({ endpoint: server.url, token: key });
  const { data } = await client.read('secret/data/app');
  expect(data.data).toEqual({ A: 'zoë' });
  expect(await server.ok('GET', `/audit?actor=key:${id}&action=secret.read`)).toMatchObject({
    items: [{ target: 'secret:app/A' }],
  });

  await server.ok('PUT', '/clients/app/secrets/A', { value: 'newer' });
  expect((await client.read('secret/metadata/app')).data.current_version).toBe(data.metadata.version + 1);
  expect(await statusOf(client.read(`secret/data/app?version=${data.metadata.version}`))).toBe(404);

  expect((await client.read('secret/metadata/?list=true')).data.keys).toEqual(['app']);
  expect((await client.list('secret/metadata/')).data.keys).toEqual(['app']);
  expect((await client.read('sys/internal/ui/mounts/secret')).data.options).toEqual({ version: '2' });
  expect((await client.tokenLookupSelf()).data).toMatchObject({ id: key, accessor: id });
  expect([await client.health(), await client.status()]).toMatchObject([{ sealed: false }, { sealed: false }]);

  expect([
    await statusOf(client.read('secret/data/other')),
    await statusOf(client.write('secret/data/app', { data: {} })),
    await statusOf(client.delete('secret/data/app')),
  ]).toEqual([403, 403, 405]);
  await server.ok('POST', `/keys/${id}/revoke`);
  expect(await statusOf(client.read('secret/data/app'))).toBe(403);
});

test('node-vault logs in by JWT and by Kubernetes, writes, patches, and ends its token', async () => {
  const { server } = await serverWithKey();
  const { issuer } = await trusting(server, 'write');
  const client = vault({ endpoint: server.url });
  const login = { role: 'deploy', jwt: await issuer.token() };
  expect((await client.jwtLogin(login)).auth.lease_duration).toBeCloseTo(900, -2);
  await client.kubernetesLogin(login);

  await client.write('secret/data/app', { data: { B: 'b', C: 'c' } });
  await client.update('secret/data/app', { data: { C: null, D: 'd' } });
  expect(await server.secrets()).toEqual({ B: 'b', D: 'd' });
  expect((await client.tokenRenewSelf()).auth.client_token).toBe(client.token);
  await client.tokenRevokeSelf();
  expect(await statusOf(client.read('secret/data/app'))).toBe(403);
  expect(await statusOf(client.jwtLogin({ role: 'deploy', jwt: await issuer.token({ repository_id: '75' }) }))).toBe(
    403,
  );
});

const hasHvac = hasProgram(PYTHON, '-c', 'import hvac');

/** What the program prints, as JSON. */
async function python(program, server, input) {
  const { stdout, stderr } = await run(PYTHON, ['-c', program, server.url], { input, env: { PATH: process.env.PATH } });
  return stdout ? JSON.parse(stdout) : stderr;
}

const HVAC = `
import hvac, json, sys
client = hvac.Client(url=sys.argv[1], token=sys.stdin.read(), strict_http=True)
kv = client.secrets.kv.v2
stranger = hvac.Client(url=sys.argv[1], token='wrong')
print(json.dumps([client.is_authenticated(), stranger.is_authenticated(), client.sys.is_sealed(),
                  kv.read_secret_version('app')['data']['data'], kv.list_secrets('')['data']['keys']]))
`;

test.runIf(hasHvac)('hvac reads and lists with strict_http', async () => {
  const { server } = await serverWithKey();
  expect(await python(HVAC, server, server.adminKey)).toEqual([true, false, false, { A: 'zoë' }, ['app', 'other']]);
});

const HVAC_BY_DEFAULT = `
import hvac, json, sys
client, jwt, seen = hvac.Client(url=sys.argv[1]), sys.stdin.read(), {}
kv = client.secrets.kv.v2
seen['jwt'] = client.auth.jwt.jwt_login(role='deploy', jwt=jwt)['auth']['lease_duration']
client.auth.kubernetes.login(role='deploy', jwt=jwt)
seen['lists'] = [kv.list_secrets('')['data']['keys'] for _ in range(3)]
version = kv.read_secret_version('app')['data']['metadata']['version']
seen['written'] = kv.create_or_update_secret('app', {'B': 'b'}, cas=version)['data']['version'] - version
try:
    kv.create_or_update_secret('app', {'B': 'late'}, cas=version)
except hvac.exceptions.InvalidRequest as error:
    seen['stale'] = error.errors[0]
kv.patch('app', {'C': 'c'})
seen['renewed'] = client.auth.token.renew_self()['auth']['client_token'] == client.token
child = hvac.Client(url=sys.argv[1], token=client.auth.token.create(ttl='5m')['auth']['client_token'])
seen['child'] = child.secrets.kv.v2.read_secret_version('app')['data']['data']
client.auth.token.revoke_self()
seen['after'] = [client.is_authenticated(), child.is_authenticated()]
print(json.dumps(seen))
`;

test.runIf(hasHvac)('hvac, with its default settings, logs in, lists, writes, patches and makes a child', async () => {
  const { server } = await serverWithKey();
  const { issuer } = await trusting(server, 'write');
  expect(await python(HVAC_BY_DEFAULT, server, await issuer.token())).toEqual({
    jwt: expect.closeTo(900, -2),
    lists: [['app'], ['app'], ['app']],
    written: 1,
    stale: 'check-and-set parameter did not match the current version',
    renewed: true,
    child: { B: 'b', C: 'c' },
    after: [false, false],
  });
});
