import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFile, temporaryFolder } from '@/test/support/clean-up';
import { Keyward } from '@/test/support/keyward';
import { inspect } from '@/test/support/offline';
import { canMount, smallDisk } from '@/test/support/small-disk';
import { damage, manySecrets } from '@/test/support/store';

const complete = (folder) => fs.readdirSync(folder).filter((name) => name.endsWith('.backup'));

test('a server backs up unattended, and rotate-key names the files that the old key opens', async () => {
  const [keyward, folder] = [await new Keyward().holding({ A: 'a', B: 'b' }), temporaryFolder()];
  await keyward.ok(['config', 'set', 'backup.folder', folder]);
  async function runUntil(count) {
    const server = await keyward.start();
    await expect.poll(() => complete(folder)).toHaveLength(count);
    await server.stop();
    return path.join(folder, complete(folder).at(-1));
  }
  const first = await runUntil(1);

  const elsewhere = new Keyward();
  const oldKey = ['--master-key-file', temporaryFile(keyward.read('.enckey'))];
  const check = (file) => elsewhere.run(['restore', file, '--dry-run', ...oldKey]);
  expect(await check(first)).toMatchObject({ status: 0, stdout: expect.stringContaining('2 envelopes decrypted') });
  expect(fs.existsSync(elsewhere.dataDir)).toBe(false);
  expect((await check(temporaryFile(fs.readFileSync(first).subarray(0, -9)))).stderr).toContain('cut short');

  fs.writeFileSync(path.join(folder, 'notes.txt'), 'not a backup');
  expect((await keyward.ok(['rotate-key'])).stdout).toMatch(new RegExp(`still opens 1 backup.*\n  ${first}\n`));
  const second = path.join(folder, complete(folder)[1]);
  expect((await keyward.ok(['drill'])).stdout).toContain(`${path.basename(second)} passed`);
  expect((await check(second)).stderr).toContain('This master key does not open');
  expect(JSON.parse((await keyward.ok(['rotate-key', '--dry-run', '--json'])).stdout).oldBackups).toEqual([second]);

  await inspect(keyward, (store) => damage(store, 'A'));
  await keyward.ok(['backup', 'flawed.backup']);
  expect(await keyward.run(['restore', 'flawed.backup', '--dry-run'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('1 of 2 envelopes did not decrypt: app/A version 1'),
  });
});

test.runIf(canMount())('a full disk is a failure that the metrics show, and costs no older backup', async () => {
  const [keyward, folder] = [await new Keyward().holding(manySecrets(2000)), temporaryFolder()];
  const disk = smallDisk(folder);
  keyward.write('keyward.json', JSON.stringify({ backup: { folder, everyHours: 0.001, keep: 1 } }));
  const server = await keyward.start();
  const metrics = async () =>
    (await fetch(`${server.url}/metrics`, { headers: { 'x-api-key': server.adminKey } })).text();
  await server.backedUp();
  expect(await metrics()).toMatch(/keyward_backup_last_timestamp_seconds 1[^]*keyward_backup_failed 0/);
  disk.fill(8192);
  await expect.poll(metrics).toContain('keyward_backup_failed 1');
  expect(complete(folder)).toHaveLength(1);
  const raised = async () => (await server.ok('GET', '/audit?target=concern:backup-failed')).items;
  await expect.poll(raised).toMatchObject([{ details: { detail: expect.stringContaining('the disk is full') } }]);
  disk.mend();
  await expect.poll(metrics).toContain('keyward_backup_failed 0');
});

test('a server that is killed while it backs up leaves no file that passes for a backup, and the next start makes one', async () => {
  const [keyward, folder] = [await new Keyward().holding(manySecrets(10_000)), temporaryFolder()];
  await keyward.ok(['config', 'set', 'backup.folder', folder]);
  const killed = keyward.spawn(['start', '--port', '0']);
  await expect.poll(() => fs.readdirSync(folder), { interval: 5 }).toEqual([expect.stringMatching(/\.partial$/)]);
  await killed.stop('SIGKILL');
  expect(complete(folder)).toEqual([]);
  await keyward.start();
  await expect.poll(() => fs.readdirSync(folder)).toEqual([expect.stringMatching(/\.backup$/)]);
});
