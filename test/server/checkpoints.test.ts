import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { Keyward } from '@/test/support/keyward';
import { canMount, smallDisk } from '@/test/support/small-disk';

const MEGABYTE = 1_000_000;
const size = (keyward, name) => fs.statSync(keyward.file(name)).size;

test('a running server copies SQLite’s log into the file and uses it again, and leaves none behind', async () => {
  const keyward = new Keyward();
  const server = await keyward.start();
  await server.fill({ A: 'one' });
  const value = 'x'.repeat(MEGABYTE / 4);
  for (let index = 0; index < 120; index++) await server.ok('PUT', `/clients/app/secrets/S${index}`, { value });
  await expect.poll(() => size(keyward, 'keyward.db')).toBeGreaterThan(30 * MEGABYTE);
  expect(size(keyward, 'keyward.db-wal')).toBeLessThan(size(keyward, 'keyward.db'));

  expect((await server.stop()).status).toBe(0);
  expect(keyward.has('keyward.db-wal')).toBe(false);
  expect(Object.keys(await keyward.secrets())).toHaveLength(121);
});

test.runIf(canMount())(
  'a disk with room for the log but not for its copy loses nothing, and works again once mended',
  async () => {
    const keyward = new Keyward();
    const disk = smallDisk(keyward.dataDir);
    const server = await keyward.start();
    await server.fill({ A: 'one' });
    disk.fill(5 * MEGABYTE);
    const write = async (name) =>
      (await server.api('PUT', `/clients/app/secrets/${name}`, { value: name.repeat(40_000) })).status;
    const stored = ['A'];
    while ((await write(`S${stored.length}`)) === 200) stored.push(`S${stored.length}`);
    expect([await write('FULL'), size(keyward, 'keyward.db-wal') > 4 * MEGABYTE]).toEqual([503, true]);

    execFileSync('mount', ['-o', 'remount,size=32m', keyward.dataDir]);
    await expect.poll(() => write('MEND')).toBe(200);
    await server.stop('SIGKILL');
    expect(Object.keys(await keyward.secrets())).toEqual([...stored, 'MEND'].sort());
  },
);
