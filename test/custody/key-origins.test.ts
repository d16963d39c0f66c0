import fs from 'node:fs';
import path from 'node:path';
import { expect, test, vi } from 'vitest';
import { plainLog } from '@/lib/base/log';
import { openCustody } from '@/lib/operations/custody/custody';
import { findKey } from '@/lib/operations/custody/find-key';
import { defaultDataDir } from '@/lib/operations/custody/places';
import { afterTest, temporaryFile, temporaryFolder } from '@/test/support/clean-up';
import { Keyward } from '@/test/support/keyward';

const key = (digit) => String(digit).repeat(64);

function finder() {
  const [dataDir, dockerSecrets, warnings] = [temporaryFolder(), temporaryFolder(), []];
  const find = async (kind, options) =>
    (
      await findKey(
        openCustody({ dataDir, ...options }, { dockerSecrets, log: plainLog((line) => warnings.push(line)) }),
        kind,
      )
    )?.text;
  return { dataDir, dockerSecrets, warnings, find };
}

test.each([
  ['master', '.enckey', 'keyward_master_key', 'masterKeyFile', 'KEYWARD_MASTER_KEY'],
  ['database', '.dbkey', 'keyward_db_key', 'dbKeyFile', 'KEYWARD_DB_KEY'],
])('the %s key comes from the first source that has one', async (kind, own, docker, flag, variable) => {
  const { dataDir, dockerSecrets, find } = finder();
  afterTest(() => vi.unstubAllEnvs());
  expect(await find(kind)).toBeUndefined();
  fs.writeFileSync(path.join(dataDir, own), key(4));
  expect(await find(kind)).toBe(key(4));
  fs.writeFileSync(path.join(dockerSecrets, docker), key(3));
  expect(await find(kind)).toBe(key(3));
  const named = { [flag]: temporaryFile(key(2)) };
  vi.stubEnv(variable, '');
  expect(await find(kind, named)).toBe(key(2));
  vi.stubEnv(variable, key(1));
  await expect(find(kind, named)).rejects.toThrow('--allow-env-secrets');
  expect(await find(kind, { ...named, allowEnvSecrets: true })).toBe(key(1));
  expect(process.env[variable]).toBeUndefined();
});

test('a key file works as editors and shells save it, and one that others can read gets a warning', async () => {
  const { find, warnings } = finder();
  const text = key('a');
  for (const content of [
    `${text}\n`,
    `\ufeff${text.toUpperCase()}\r\n`,
    Buffer.from(`\ufeff${text}\r\n`, 'utf16le'),
    Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  ]) {
    expect(await find('database', { dbKeyFile: temporaryFile(content) })).toBe(text);
  }
  const unmarked = temporaryFile(Buffer.from(text, 'utf16le'));
  await expect(find('master', { masterKeyFile: unmarked })).rejects.toThrow('no byte-order mark');
  const masterKeyFile = temporaryFile(text);
  fs.chmodSync(masterKeyFile, 0o644);
  await find('master', { masterKeyFile });
  expect(warnings).toEqual([expect.stringContaining(`chmod 600 ${masterKeyFile}`)]);
  await expect(find('master', { masterKeyFile: temporaryFile('short') })).rejects.toThrow('at least 32');
});

test('each system has its usual data directory, and --dev another', () => {
  expect(defaultDataDir(false, { XDG_DATA_HOME: '/data' }, 'linux')).toBe('/data/keyward');
  expect(defaultDataDir(true, {}, 'darwin')).toMatch(/Application Support.keyward-dev$/);
  expect(defaultDataDir(false, { APPDATA: 'roaming' }, 'win32')).toMatch(/^roaming.keyward$/);
});

test(
  'the config commands prepare a file with no database, never show a secret, and the start adopts its keys',
  { tags: 'quick' },
  async () => {
    const keyward = new Keyward(undefined, { 'keyward.json': '// ours\n{"oidc": {"clientSecret": "hunter2"}}' });
    expect((await keyward.ok(['config', 'check'])).stderr).toContain('plain text');
    for (const args of [['encrypt'], ['add-key'], ['set', 'rateLimit.perMinute', '50'], ['check']])
      await keyward.ok(['config', ...args]);
    expect((await keyward.run(['config', 'set', 'redis.url', 'redis://hunter2'])).status).toBe(2);
    expect(await keyward.run(['config', 'set', 'prot', '1'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('"port"'),
    });
    expect(JSON.parse((await keyward.ok(['config', 'show', '--json'])).stdout)).toEqual({
      'oidc.clientSecret': '******** (envelope)',
      encryptionKeys: '******** (envelope)',
      'rateLimit.perMinute': 50,
    });
    expect([keyward.read('keyward.json'), keyward.has('keyward.db')]).toEqual([
      expect.stringMatching(/^\/\/ ours\n(?![^]*hunter2)/),
      false,
    ]);

    const server = await keyward.start();
    await server.fill({ A: 'one' });
    await server.finished(await server.ok('POST', '/rotations', {}));
    expect((await keyward.ok(['config', 'add-key'])).stdout).toContain('v3');
    await server.stop();
    fs.chmodSync(keyward.file('keyward.json'), 0o400);
    expect(await (await keyward.start()).ok('GET', '/clients/app/secrets/A')).toMatchObject({
      value: 'one',
      keyVersion: 3,
    });
  },
);
