import vault from 'node-vault';
import { expect, test } from 'vitest';
import { Keyward } from '@/test/support/keyward';
import { run } from '@/test/support/process';
import { hasProgram, PYTHON } from '@/test/support/tools';

async function serverWithKey() {
  const server = await new Keyward().start();
  await server.fill({ A: 'zoë' });
  await server.fill({ B: 'two' }, 'other');
  return { server, ...(await server.issue({ client: 'app' })) };
}

test('node-vault reads a client as a path, with the same rights and audit', async () => {
  const { server, key, id } = await serverWithKey();
  const client = vault({ endpoint: server.url, token: key });
  const statusOf = (call) => call.catch(({ response }) => response.body.errors.length > 0 && response.statusCode);
  const { data } = await client.read('secret/data/app');
  expect(data.data).toEqual({ A: 'zoë' });
  expect(await server.ok('GET', `/audit?actor=key:${id}&action=secret.read`)).toMatchObject({
    items: [{ target: 'secret:app/A' }],
  });

  await server.ok('PUT', '/clients/app/secrets/A', { value: 'newer' });
  expect((await client.read('secret/metadata/app')).data.current_version).toBe(data.metadata.version + 1);
  expect(await statusOf(client.read(`secret/data/app?version=${data.metadata.version}`))).toBe(404);

  expect((await client.read('secret/metadata/?list=true')).data.keys).toEqual(['app']);
  expect((await client.read('sys/internal/ui/mounts/secret')).data.options).toEqual({ version: '2' });
  expect(JSON.stringify(await client.tokenLookupSelf())).not.toContain(key);
  expect([await client.health(), await client.status()]).toMatchObject([{ sealed: false }, { sealed: false }]);

  expect([
    await statusOf(client.read('secret/data/other')),
    await statusOf(client.write('secret/data/app', { data: {} })),
  ]).toEqual([403, 405]);
  await server.ok('POST', `/keys/${id}/revoke`);
  expect(await statusOf(client.read('secret/data/app'))).toBe(403);
});

const HVAC = `
import hvac, json, sys
client = hvac.Client(url=sys.argv[1], token=sys.stdin.read(), strict_http=True)
kv = client.secrets.kv.v2
stranger = hvac.Client(url=sys.argv[1], token='wrong')
print(json.dumps([client.is_authenticated(), stranger.is_authenticated(), client.sys.is_sealed(),
                  kv.read_secret_version('app')['data']['data'], kv.list_secrets('')['data']['keys']]))
`;

test.runIf(hasProgram(PYTHON, '-c', 'import hvac'))('hvac reads and lists with strict_http', async () => {
  const { server } = await serverWithKey();
  const { stdout, stderr } = await run(PYTHON, ['-c', HVAC, server.url], {
    input: server.adminKey,
    env: { PATH: process.env.PATH },
  });
  expect(stdout && JSON.parse(stdout), stderr).toEqual([true, false, false, { A: 'zoë' }, ['app', 'other']]);
});
