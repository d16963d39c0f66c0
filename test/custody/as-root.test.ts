import fs from 'node:fs';
import { expect, test } from 'vitest';
import { temporaryFile } from '@/test/support/clean-up';
import { Keyward } from '@/test/support/keyward';
import { isRoot, NOBODY } from '@/test/support/tools';

function giveAway(keyward) {
  for (const name of ['', ...fs.readdirSync(keyward.dataDir, { recursive: true })])
    fs.chownSync(keyward.file(name), NOBODY.uid, NOBODY.gid);
}

const notTheServices = (keyward) =>
  fs.readdirSync(keyward.dataDir, { recursive: true }).filter((name) => {
    const { uid, gid } = fs.statSync(keyward.file(name));
    return uid !== NOBODY.uid || gid !== NOBODY.gid;
  });

test.runIf(isRoot)('run as root, every command leaves the data directory’s files to the service’s user', async () => {
  const keyward = await new Keyward().holding({ A: 'one' });
  giveAway(keyward);
  const commands = [
    ['config', 'set', 'port', '1'],
    ['config', 'set', 'oidc.clientSecret'],
    ['rotate-key'],
    ['rekey-database'],
    ['admin', 'recover'],
    ['backup', 'keyward.backup'],
    ['onboard', '--enc', '--passphrase-file', temporaryFile('a passphrase')],
  ];
  const target = new Keyward({});
  for (const command of commands) {
    await keyward.ok(command, { input: 'hunter2' });
    expect(notTheServices(keyward), command.join(' ')).toEqual([]);
    if (command[0] === 'backup') target.write('.enckey', keyward.read('.enckey'));
  }

  giveAway(target);
  await target.ok(['restore', `${keyward.home}/keyward.backup`]);
  expect([target.has('keyward.db'), notTheServices(target)]).toEqual([true, []]);
});

test.runIf(isRoot)('a replaced file keeps its own owner, whoever owns the folder', async () => {
  const keyward = await new Keyward({ port: 1 }).holding({ A: 'one' });
  giveAway(keyward);
  fs.chownSync(keyward.dataDir, 0, 0);
  for (const command of [['config', 'set', 'port', '2'], ['rotate-key'], ['rekey-database']]) await keyward.ok(command);
  expect(notTheServices(keyward)).toEqual([]);
});
