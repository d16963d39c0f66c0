import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { temporaryName } from '@/lib/base/leftovers';
import { sqliteFileKind } from '@/lib/store/db/sqlite-file';
import { temporaryFile, temporaryFolder } from '@/test/support/clean-up';
import { Keyward } from '@/test/support/keyward';
import { inspect, plaintextsOf } from '@/test/support/offline';
import { events } from '@/test/support/store';

const SECRETS = { A: 'one', B: 'two' };
const NODE_OPTIONS = `--require ${JSON.stringify(path.resolve('test/support/kill-at-step.cjs'))}`;

/** Runs a command on fresh copies, killed after its first file operation, then its second, until it gets through. */
async function atEveryStep(original, command, check) {
  let step = 1;
  for (; ; step++) {
    const keyward = original.copy();
    const { signal, status, output } = await command(keyward, { NODE_OPTIONS, KILL_AT_STEP: String(step) });
    expect(signal ?? status, output).toBeOneOf(['SIGKILL', 0]);
    await check(keyward);
    if (!signal) break;
  }
  expect(step).toBeGreaterThan(3);
}

async function opensWhole(keyward) {
  expect(await inspect(keyward, plaintextsOf)).toEqual(SECRETS);
  expect(Object.keys(keyward.files()).filter((name) => /\.(next|tmp)/.test(name))).toEqual([]);
}

test.each(['rotate-key', 'rekey-database'])(
  '%s, killed at any step, leaves keys that open everything',
  async (command) => {
    const original = await new Keyward().holding(SECRETS);
    await original.ok(['config', 'set', 'oidc.clientSecret'], { input: 'hunter2' });
    await atEveryStep(original, (keyward, env) => keyward.run([command], { env }), opensWhole);
  },
);

test('encrypting a plain database, killed at any step, is finished by the next start', async () => {
  await atEveryStep(
    await new Keyward().holding(SECRETS, ['--dev']),
    (keyward, env) => keyward.refusedStart([], env),
    async (keyward) => {
      await opensWhole(keyward);
      expect(sqliteFileKind(keyward.file('keyward.db'))).toBe('encrypted');
      expect(await inspect(keyward, (store) => store.masterKey)).toBe(keyward.read('.enckey'));
    },
  );
});

test('changing the passphrase, killed at any step, leaves every file under the old one or under the new', async () => {
  const [before, after] = ['old', 'new'].map((word) => temporaryFile(word.repeat(11)));
  const original = await new Keyward({ oidc: { clientSecret: 'hunter2' } }).holding(SECRETS);
  const onboard = ['onboard', '--enc', '--ssh-key', '', '--passphrase-file', before];
  await original.ok(onboard);
  await atEveryStep(
    original,
    (keyward, env) => keyward.run([...onboard, '--new-passphrase-file', after], { env }),
    async (keyward) => {
      const open = (passphraseFile) => inspect(keyward, plaintextsOf, { passphraseFile, sshKey: '' });
      expect(await open(after).catch(() => open(before))).toEqual(SECRETS);
    },
  );
});

test.each([
  ['keys that exist', () => new Keyward({ oidc: { clientSecret: 'hunter2' } }).holding(SECRETS)],
  ['no keys yet', () => new Keyward({ oidc: { clientSecret: 'hunter2' } })],
])('onboard --enc with %s, killed at any step, has put no plain key or secret in any new file', async (_what, make) => {
  const original = await make();
  const passphraseFile = temporaryFile('a passphrase');
  const onboard = ['onboard', '--enc', '--passphrase-file', passphraseFile];
  await atEveryStep(
    original,
    (keyward, env) => keyward.run(onboard, { env }),
    async (keyward) => {
      const plain = Object.entries(keyward.files()).filter(([, content]) => /^[0-9a-f]{64}$|hunter2/.test(content));
      expect(Object.keys(original.files())).toEqual(expect.arrayContaining(plain.map(([name]) => name)));
      const sshKey = path.join(keyward.home, '.ssh/keyward_ed25519.key');
      expect(fs.readdirSync(path.dirname(sshKey))).toEqual([path.basename(sshKey)]);
      await inspect(keyward, plaintextsOf, { passphraseFile, sshKey });
      expect(Object.keys(keyward.files()).filter((name) => /\.(next|tmp)/.test(name))).toEqual([]);
    },
  );
});

test('after a restore that was killed at any step, a start refuses or has everything, and never starts empty', async () => {
  const source = await new Keyward().holding(SECRETS);
  const backup = path.join(source.home, 'keyward.backup');
  await source.ok(['backup', backup]);
  await atEveryStep(
    new Keyward(undefined, { '.enckey': source.read('.enckey') }),
    (keyward, env) => keyward.run(['restore', backup], { env }),
    async (keyward) => {
      // The first step is the note itself. Before it has its name, the restore has not begun.
      if (!keyward.has('restore.next') && !keyward.has('keyward.db')) return;
      const { status, stderr } = await keyward.refusedStart();
      if (status !== 0) {
        expect(stderr).toContain(`run it again: keyward restore ${backup}`);
        await keyward.ok(['restore', backup]);
      }
      await opensWhole(keyward);
      expect(await inspect(keyward, (store) => events(store, { action: 'backup.restore' }))).toHaveLength(1);
    },
  );
});

test('a killed backup’s file is removed by the next backup, and other files are not', async () => {
  const keyward = await new Keyward().holding(SECRETS);
  const folder = temporaryFolder();
  await keyward.run(['backup', `${folder}/monday`], { env: { NODE_OPTIONS, KILL_AT_STEP: '1' } });
  expect(fs.readdirSync(folder)).toEqual([expect.stringMatching(/\.partial$/)]);
  const killed = fs.readdirSync(folder)[0];
  const film = killed.replace('monday', 'film');
  fs.writeFileSync(`${folder}/${killed.replace('monday', 'sunday')}`, 'age-encryption.org/v1\n');
  fs.writeFileSync(`${folder}/${film}`, 'not a backup');
  const inTheMaking = path.basename(temporaryName('other', 'partial'));
  fs.writeFileSync(`${folder}/${inTheMaking}`, '');
  await keyward.ok(['backup', `${folder}/tuesday`]);
  expect(fs.readdirSync(folder)).toEqual([film, inTheMaking, 'tuesday']);
});

test('a database key that was never used is cleared away, with the copy that was cut short', async () => {
  const keyward = await new Keyward().holding(SECRETS);
  const databaseKey = keyward.read('.dbkey');
  keyward.write('.dbkey.next', 'cd'.repeat(32));
  keyward.write('keyward.db.next', 'cut short');
  expect((await keyward.ok(['doctor'])).stderr).toContain('keeps its key');
  expect(Object.keys(keyward.files()).filter((name) => /\.(next|tmp)/.test(name))).toEqual([]);
  expect(keyward.read('.dbkey')).toBe(databaseKey);
});
