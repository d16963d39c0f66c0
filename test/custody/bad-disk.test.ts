import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { temporaryFile } from '@/test/support/clean-up';
import { Keyward } from '@/test/support/keyward';
import { inspect, plaintextsOf } from '@/test/support/offline';
import { releases } from '@/test/support/released';
import { canMount, mount, smallDisk } from '@/test/support/small-disk';
import { manySecrets } from '@/test/support/store';
import { events } from '@/test/support/store';

const SECRETS = { A: 'one' };
const backupEvents = (keyward) =>
  inspect(keyward, (store) => events(store, { action: 'backup.create', actor: 'operator' }));

async function onSmallDisk(args) {
  const keyward = new Keyward();
  const disk = smallDisk(keyward.dataDir);
  return { keyward: await keyward.holding(SECRETS, args), disk };
}

async function expectRestorable(keyward) {
  const target = new Keyward(undefined, { '.enckey': keyward.read('.enckey') });
  await target.ok(['restore', path.join(keyward.home, 'keyward.backup')]);
  expect(await inspect(target, plaintextsOf)).toEqual(SECRETS);
  expect(fs.readdirSync(keyward.home).sort()).toEqual(['data', 'keyward.backup']);
}

describe.runIf(canMount())('on a real file system', () => {
  test('rekey-database without enough space changes nothing, and all else goes on working', async () => {
    const { keyward, disk } = await onSmallDisk();
    disk.fill(200 * 1024);
    const [names, key] = [Object.keys(keyward.files()), keyward.read('.dbkey')];
    expect(await keyward.run(['rekey-database'])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/full.*MB free. Nothing was changed/),
    });
    expect([Object.keys(keyward.files()), keyward.read('.dbkey')]).toEqual([names, key]);
    await keyward.ok(['doctor']);
    await keyward.ok(['backup', 'keyward.backup']);
    expect(await keyward.secrets()).toEqual(SECRETS);
  });

  test('encrypting a plain database without enough space leaves no part of a copy', async () => {
    const { keyward, disk } = await onSmallDisk(['--dev']);
    disk.fill(400 * 1024);
    expect((await keyward.refusedStart()).stderr).toContain('MB free');
    expect(Object.keys(keyward.files()).filter((name) => name.startsWith('keyward.db'))).toEqual(['keyward.db']);
    disk.mend();
    expect(await keyward.secrets()).toEqual(SECRETS);
  });

  test('with no room for the upgrade, a backup of an older release’s data is still made, and nothing is lost', async () => {
    const [{ bytes }] = releases;
    const keyward = new Keyward();
    const disk = smallDisk(keyward.dataDir);
    const files = { 'keyward.db': 'store.db', '.enckey': 'master.key', '.dbkey': 'database.key' };
    for (const [name, kept] of Object.entries(files)) keyward.write(name, bytes(kept));
    disk.fill(60 * 1024);
    expect((await keyward.refusedStart()).stderr).toContain('disk is full');
    await keyward.ok(['backup', 'keyward.backup']);
    disk.mend();
    await keyward.ok(['doctor']);
    await new Keyward(undefined, { '.enckey': bytes('master.key') }).ok([
      'restore',
      path.join(keyward.home, 'keyward.backup'),
    ]);
  });

  test.each(['fill', 'makeReadOnly'])('a backup is kept (%s), and recorded once that is possible', async (spoil) => {
    const { keyward, disk } = await onSmallDisk();
    disk[spoil]();
    const { stdout, stderr } = await keyward.ok(['backup', 'keyward.backup', '--json']);
    expect([JSON.parse(stdout).recorded, stderr]).toEqual([false, expect.stringContaining('not on record')]);
    await expectRestorable(keyward);
    expect(await keyward.run(['doctor'])).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^(?![^]*Its log).*The cause: \w/),
    });

    disk.mend();
    await keyward.ok(['doctor']);
    expect(await backupEvents(keyward)).toMatchObject([{ actor: 'operator', details: { madeAt: expect.any(String) } }]);
  });

  test('a server that has no room to record a read is not ready, though a smaller write may fit', async () => {
    const { keyward, disk } = await onSmallDisk();
    const server = await keyward.start();
    await server.fill(manySecrets(500), 'large');
    disk.fill(40_000);
    await expect.poll(async () => (await server.api('GET', '/clients/large/export')).status, { interval: 1 }).toBe(503);
    expect((await fetch(`${server.url}/readyz`)).status).toBe(503);
  });

  test('a server on a full disk is not ready, can be backed up, and records that by itself when there is room', async () => {
    const { keyward, disk } = await onSmallDisk();
    const server = await keyward.start();
    const readiness = async () => (await fetch(`${server.url}/readyz`)).status;
    disk.fill();
    await expect.poll(readiness).toBe(503);
    expect((await keyward.ok(['backup', 'keyward.backup'])).stderr).toContain('not on record');
    await expectRestorable(keyward);
    disk.mend();
    await expect.poll(readiness).toBe(200);
    const recorded = async () => (await server.ok('GET', '/audit?action=backup.create&actor=operator')).items;
    await expect.poll(recorded, { interval: 500 }).toHaveLength(1);
  });

  test('onboard --enc refuses a key file that is mounted by itself, before it changes any other', async () => {
    const keyward = await new Keyward().holding(SECRETS);
    mount(keyward.file('.dbkey'), '--bind', temporaryFile(keyward.read('.dbkey')));
    const before = keyward.read('.enckey');
    const { stderr } = await keyward.run(['onboard', '--enc', '--passphrase-file', temporaryFile('a passphrase')]);
    expect([stderr, keyward.read('.enckey')]).toEqual([expect.stringContaining('mounted file'), before]);
    expect(await keyward.secrets()).toEqual(SECRETS);
  });
});
