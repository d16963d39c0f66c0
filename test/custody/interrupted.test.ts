import path from 'node:path';
import { expect, test } from 'vitest';
import { sqliteFileKind } from '@/lib/db/sqlite-file';
import { temporaryFile } from '@/test/support/clean-up';
import { Keyward } from '@/test/support/keyward';
import { inspect, plaintextsOf } from '@/test/support/offline';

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
  expect([keyward.has('.enckey.next'), keyward.has('.dbkey.next'), keyward.has('keyward.json.next')]).toEqual([
    false,
    false,
    false,
  ]);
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
