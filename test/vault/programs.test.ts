// Vault's own command, its agent, and Terraform with its provider.
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { temporaryFile, temporaryFolder } from '@/test/support/clean-up';
import { AUDIENCE, trusting } from '@/test/support/issuer';
import { Keyward } from '@/test/support/keyward';
import { Process, run } from '@/test/support/process';
import { available, hasProgram } from '@/test/support/tools';

const hasVault = hasProgram('vault');
const { TEST_TERRAFORM_PLUGINS: PLUGINS } = process.env;

async function start() {
  const server = await new Keyward().start();
  await server.fill({ A: 'zoë' });
  const cwd = temporaryFolder();
  // CHECKPOINT_DISABLE keeps them from asking their maker for news.
  const env = { PATH: process.env.PATH, HOME: cwd, VAULT_ADDR: server.url, CHECKPOINT_DISABLE: '1' };
  async function ok(program, args, token) {
    const { status, stdout, output } = await run(program, args, { cwd, env: { ...env, VAULT_TOKEN: token } });
    if (status !== 0) throw new Error(output);
    return stdout;
  }
  return { server, cwd, env, ok };
}

test.runIf(hasVault)('the vault command logs in, lists, gets, puts and patches', async () => {
  const { server, ok } = await start();
  const { issuer } = await trusting(server, 'write');
  const jwt = `jwt=@${temporaryFile(await issuer.token())}`;
  const token = await ok('vault', ['write', '-field=token', 'auth/jwt/login', 'role=deploy', jwt]);
  const vault = (line) => ok('vault', line.split(' '), token);
  expect(JSON.parse(await vault('kv list -format=json secret'))).toEqual(['app']);
  expect(await vault('kv get -field=A secret/app')).toBe('zoë');
  await vault('kv put secret/app B=b');
  await vault('kv patch secret/app C=c');
  await expect(vault('kv put -cas=1 secret/app D=d')).rejects.toThrow('check-and-set');
  expect(await server.secrets()).toEqual({ B: 'b', C: 'c' });
  await vault('token revoke -self');
  await expect(vault('kv get secret/app')).rejects.toThrow('permission denied');
});

test.runIf(hasVault)(
  'the vault command shows the status, is refused a wrapped answer, and writes numbers',
  async () => {
    const { server, ok } = await start();
    const vault = (line) => ok('vault', line.split(' '), server.adminKey);
    expect(await ok('vault', ['status'])).toMatch(/Sealed +false[^]*HA Enabled +false/);
    for (const line of [
      'kv get -wrap-ttl=60s secret/app',
      'read -wrap-ttl=60s secret/data/app',
      'kv put -wrap-ttl=1m secret/app B=b',
    ])
      await expect(vault(line)).rejects.toThrow('does not wrap');
    expect((await server.ok('GET', '/audit?action=secret.export')).items).toEqual([]);
    await vault(
      `kv put secret/app @${temporaryFile('{"PORT": 5432, "ID": 12345678901234567890, "RATE": 1.10, "ON": true}')}`,
    );
    expect(await server.secrets()).toEqual({ PORT: '5432', ID: '12345678901234567890', RATE: '1.10', ON: 'true' });
  },
);

const AGENT_METHODS = {
  async token_file(server) {
    return { token_file_path: temporaryFile((await server.issue({ client: 'app' })).key) };
  },
  async jwt(server) {
    return { role: 'deploy', path: temporaryFile(await (await trusting(server)).issuer.token()) };
  },
  async kubernetes(server) {
    const jwt = await (await trusting(server)).issuer.token({ aud: [AUDIENCE] });
    return { role: 'deploy', token_path: temporaryFile(jwt) };
  },
};

test.runIf(hasVault).each(Object.keys(AGENT_METHODS))(
  'Vault Agent fills a template by %s, and then rests',
  async (type) => {
    const { server, cwd, env } = await start();
    const destination = path.join(cwd, 'filled');
    const config = {
      auto_auth: { method: [{ type, config: await AGENT_METHODS[type](server) }] },
      template: [{ destination, contents: '{{ with secret "secret/app" }}{{ .Data.data.A }}{{ end }}' }],
    };
    const agent = new Process('vault', ['agent', '-config', temporaryFile(JSON.stringify(config), 'agent.json')], {
      cwd,
      env,
    });
    await agent.waitFor(/rendered/);
    expect(fs.readFileSync(destination, 'utf8')).toBe('zoë');
    await agent.waitFor(/renewed auth token/);
    await sleep(2000);
    expect(agent.output.match(/authenticating|renewed auth token|\[ERROR\]/g)).toEqual([
      'authenticating',
      'renewed auth token',
    ]);
  },
);

const PLAN = `
provider "vault" {}
data "vault_kv_secret_v2" "app" {
  mount = "secret"
  name  = "app"
}
output "a" {
  value = nonsensitive(data.vault_kv_secret_v2.app.data["A"])
}`;

test.runIf(available('TEST_TERRAFORM_PLUGINS', PLUGINS) && hasProgram('terraform', '-help'))(
  'Terraform reads through a child token',
  async () => {
    const { server, cwd, ok } = await start();
    const { key, id } = await server.issue({ client: 'app' });
    fs.writeFileSync(path.join(cwd, 'main.tf'), PLAN);
    await ok('terraform', ['init', `-plugin-dir=${PLUGINS}`]);
    await ok('terraform', ['apply', '-auto-approve'], key);
    expect(await ok('terraform', ['output', '-raw', 'a'])).toBe('zoë');
    expect((await server.ok('GET', `/audit?actor=key:${id}&action=shortkey.issue`)).items).not.toEqual([]);
  },
);
