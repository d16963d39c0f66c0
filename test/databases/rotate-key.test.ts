import fs from 'node:fs';
import { expect, test } from 'vitest';
import { temporaryFile } from '@/test/support/clean-up';
import { newDatabaseUrl } from '@/test/support/databases';
import { Keyward } from '@/test/support/keyward';
import { inspect } from '@/test/support/offline';
import { damage } from '@/test/support/store';
import { firstAdmin } from '@/test/support/users';

const SECRETS = { A: 'one', B: 'two' };
const NEW_KEY = 'cd'.repeat(32);
const newKeyward = async () => new Keyward({ database: { url: await newDatabaseUrl() } });
const stored = (keyward) =>
  inspect(keyward, async ({ db: { orm } }) => [
    await orm.keyring.findMany(),
    await orm.secretVersion.findMany({ orderBy: { id: 'asc' } }),
    await orm.auditEvent.count(),
    keyward.read('.enckey'),
  ]);

test(
  'rotate-key replaces every key, re-encrypts the config file, signs everyone out, and keeps API keys and the chain',
  { tags: 'quick' },
  async () => {
    const keyward = await (await newKeyward()).holding(SECRETS);
    await keyward.ok(['config', 'set', 'oidc.clientSecret'], { input: 'hunter2' });
    await inspect(keyward, firstAdmin);
    const [oldKey, before] = [keyward.read('.enckey'), await stored(keyward)];
    expect((await keyward.ok(['rotate-key', '--dry-run'])).stdout).toContain('Nothing was changed');
    expect(await stored(keyward)).toEqual(before);

    const { output } = await keyward.ok(['rotate-key']);
    expect(output).toMatch(/client_secrets +2\n[^]*total +2\n[^]*Verification passed/);
    expect(output).not.toMatch(/[0-9a-f]{64}/);
    expect(keyward.read('.enckey')).not.toBe(oldKey);
    expect(await inspect(keyward, ({ db }) => db.orm.session.count())).toBe(0);
    expect((await keyward.refusedStart(['--master-key-file', temporaryFile(oldKey)])).status).toBe(1);

    const server = await keyward.start();
    expect(await server.secrets()).toEqual(SECRETS);
    expect((await server.ok('GET', '/keyring')).versions.map(({ state }) => state)).toEqual(['destroyed', 'current']);
    expect([
      (await server.ok('GET', '/audit/verify')).ok,
      (await server.ok('GET', '/audit?action=masterkey.rotate')).items.length,
    ]).toEqual([true, 1]);
  },
);

test('it refuses beside an idle server, but not beside a killed one, and works with no secrets', async () => {
  const keyward = await newKeyward();
  const server = await keyward.start();
  expect(await keyward.run(['rotate-key'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('server is running'),
  });
  await server.stop('SIGKILL');
  const { stdout, stderr } = await keyward.ok(['rotate-key', '--new-key', NEW_KEY.toUpperCase()]);
  expect([stdout, stderr, keyward.read('.enckey')]).toEqual([
    expect.stringContaining('No secrets are stored'),
    expect.stringContaining('other processes can see'),
    NEW_KEY,
  ]);
});

test('a bad new key, a wrong old key and one unreadable value each change nothing', async () => {
  const keyward = await (await newKeyward()).holding(SECRETS);
  await inspect(keyward, (store) => damage(store, 'B'));
  const before = await stored(keyward);
  const cases = [
    [['--new-key', 'abc'], 2, '64 hex digits'],
    [['--new-key', keyward.read('.enckey').toUpperCase()], 2, 'same as the old'],
    [['--old-key', 'ef'.repeat(32), '--new-key', NEW_KEY], 1, 'does not open the keyring'],
    [[], 1, 'app/B version 1 does not decrypt'],
  ];
  for (const [args, status, message] of cases)
    expect(await keyward.run(['rotate-key', ...args])).toMatchObject({
      status,
      stderr: expect.stringContaining(message),
    });
  expect(await stored(keyward)).toEqual(before);
});

test('with a key from elsewhere and a read-only config file, it says what to update, and the next start works', async () => {
  const keyward = await newKeyward();
  const keyFile = (keyward.env.KEYWARD_MASTER_KEY_FILE = temporaryFile('ab'.repeat(32)));
  await keyward.ok(['config', 'set', 'oidc.clientSecret'], { input: 'hunter2' });
  await keyward.holding(SECRETS);
  fs.chmodSync(keyward.file('keyward.json'), 0o400);
  expect(await keyward.run(['rotate-key'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--new-key-file'),
  });
  const { stdout } = await keyward.ok(['rotate-key', '--new-key-file', temporaryFile(NEW_KEY)]);
  expect(stdout).toContain(`Put the new master key in ${keyFile}`);
  expect(stdout).toContain(`cp ${keyward.file('keyward.json.next')} ${keyward.file('keyward.json')}`);
  fs.writeFileSync(keyFile, NEW_KEY);
  expect(await keyward.secrets()).toEqual(SECRETS);
});
