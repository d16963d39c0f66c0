import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '@/lib/base/time';
import { enter } from '@/lib/store/processes/presence';
import { OPERATOR } from '@/lib/store/rights/caller';
import { afterTest, temporaryFolder } from '@/test/support/clean-up';
import { jumpClock, travel } from '@/test/support/clock';
import { damage, events, newStore, rotate, storeWith } from '@/test/support/store';
import { backUpNow } from './back-up-now';
import { backUpOnSchedule } from './back-up-on-schedule';
import { getBackups } from './list-backups';
import { checkBackup } from './check-backup';

async function scheduled(keep = 2, folder = path.join(temporaryFolder(), 'backups')) {
  const backup = { folder, everyHours: 24, keep };
  const store = await storeWith({ A: 'a', B: 'b' }, { backup });
  const status = () => getBackups(store, OPERATOR);
  async function nextDay() {
    travel(DAY + MINUTE);
    await backUpOnSchedule(store);
    return (await status()).files.map(({ name }) => name);
  }
  return { store, backup, folder, status, nextDay };
}

test('a backup is written when one is due, and then only its own oldest goes', async () => {
  const { store, folder, status, nextDay } = await scheduled();
  const neighbour = await scheduled(2, folder);
  const [foreign] = await neighbour.nextDay();
  fs.writeFileSync(path.join(folder, 'by-hand.backup'), 'mine');

  const [first] = await nextDay();
  travel(23 * HOUR);
  await backUpOnSchedule(store);
  expect((await status()).files).toHaveLength(1);
  await rotate(store);
  const [second, ...older] = await nextDay();
  expect(older).toEqual([first]);
  const [third] = await nextDay();
  expect(fs.readdirSync(folder).sort()).toEqual(['by-hand.backup', foreign, second, third]);
  expect(fs.statSync(path.join(folder, third)).mode & 0o777).toBe(0o600);
  expect(await checkBackup(path.join(folder, third), store.masterKey)).toMatchObject({ envelopes: 2, problem: null });
  expect(await events(store, { action: 'backup.create', actor: 'system' })).toHaveLength(3);

  expect(await status()).toMatchObject({ missed: false });
  travel(25 * HOUR + MINUTE);
  expect(await status()).toMatchObject({ missed: true });
});

test('a backup that was made while the clock was ahead holds up no later one, and is the first to go', async () => {
  const { store, status, nextDay } = await scheduled();
  await nextDay();
  travel(2 * HOUR);
  jumpClock(23 * HOUR);
  await backUpOnSchedule(store);
  const [{ name: misdated }] = (await status()).files;
  jumpClock(-23 * HOUR);
  travel(22 * HOUR + MINUTE);
  await backUpOnSchedule(store);
  expect(await events(store, { action: 'backup.create' })).toHaveLength(3);
  expect((await status()).files.map(({ name }) => name)).not.toContain(misdated);
});

test('no query of a server’s backup reads a whole table, which would hold up its requests', async () => {
  const { store, nextDay } = await scheduled();
  const [{ snapshot }, queries] = [store.db, []];
  store.db.snapshot = (work) =>
    snapshot((sql) => work({ ...sql, all: (text, parameters) => queries.push(text) && sql.all(text, parameters) }));
  expect(await nextDay()).toHaveLength(1);
  expect(queries.length).toBeGreaterThan(10);
  expect(queries.filter((text) => !/ LIMIT \d+$/.test(text))).toEqual([]);
});

test('a backup with an envelope that does not decrypt is kept, and costs no older one', async () => {
  const { store, status, nextDay } = await scheduled(1);
  const [good] = await nextDay();
  await damage(store, 'A');
  await nextDay();
  expect(await nextDay()).toEqual([expect.stringContaining('-flawed'), expect.stringContaining('-flawed'), good]);
  expect((await status()).problem).toContain('1 of 2 envelopes did not decrypt: app/A version 1');
  expect(await events(store, { action: 'backup.create', outcome: 'failed' })).toHaveLength(2);
});

test('a folder that cannot be written is a failure, which is tried again later and not at once', async () => {
  const { store, folder, status } = await scheduled();
  fs.writeFileSync(folder, 'a file');
  await backUpOnSchedule(store);
  await backUpOnSchedule(store);
  expect((await status()).problem).toContain(`Cannot create ${folder}`);
  expect(await events(store, { action: 'backup.create' })).toMatchObject([{ outcome: 'failed' }]);
  fs.rmSync(folder);
  travel(16 * MINUTE);
  await backUpOnSchedule(store);
  const { problem, files } = await status();
  expect([problem, files.length]).toEqual([undefined, 1]);
});

test('a clock that has gone back does not make the new backup the oldest', async () => {
  const { store, status, nextDay } = await scheduled(1);
  const [fromTheFuture] = await nextDay();
  travel(-30 * DAY);
  await backUpOnSchedule(store);
  const { files } = await status();
  expect(files.map(({ name }) => name < fromTheFuture)).toEqual([true]);
});

test('of two servers one writes it, and one that stops leaves nothing behind', async () => {
  const { store, backup, folder, status } = await scheduled();
  const other = await newStore({ location: store.location, backup });
  for (const server of [store, other]) afterTest(await enter(server, 'server'));
  await backUpOnSchedule(store, AbortSignal.abort());
  expect([fs.readdirSync(folder), (await status()).problem]).toEqual([[], undefined]);
  await Promise.all([backUpOnSchedule(store), backUpOnSchedule(other)]);
  expect(fs.readdirSync(folder)).toHaveLength(1);
});

test('another folder gets a backup at once, also while the first one rests after a failure', async () => {
  const { store, folder } = await scheduled();
  fs.writeFileSync(folder, 'a file');
  await backUpOnSchedule(store);
  const moved = await newStore({ location: store.location, backup: { folder: temporaryFolder() } });
  await backUpOnSchedule(moved);
  expect(await getBackups(moved, OPERATOR)).toMatchObject({ problem: undefined, files: [{ state: 'checked' }] });
});

test('a file is listed as checked only while it is as it was', async () => {
  const { folder, status, nextDay } = await scheduled(9);
  await nextDay();
  await nextDay();
  const [touched, gone, changed] = (await nextDay()).map((name) => path.join(folder, name));
  const { atime, mtime } = fs.statSync(changed);
  fs.writeFileSync(changed, fs.readFileSync(changed).reverse());
  fs.utimesSync(changed, atime, mtime);
  fs.rmSync(gone);
  fs.utimesSync(touched, 1, 1);
  fs.copyFileSync(touched, touched.replace(/keyward-\d{4}(?=[^/]*$)/, 'keyward-2001'));
  const states = async () => (await status()).files.map(({ state }) => state);
  expect(await states()).toEqual(['changed', 'gone', 'changed', 'unchecked']);
  await nextDay();
  expect(await states()).toEqual(['checked', 'checked', 'gone', 'changed', 'unchecked']);
});

test('with backup.off none is due, and those who ask together still get one', async () => {
  const store = await storeWith({ A: 'a' }, { backup: { off: true } });
  await backUpOnSchedule(store);
  expect((await getBackups(store, OPERATOR)).files).toEqual([]);
  const asked = [backUpNow(store, OPERATOR), backUpNow(store, OPERATOR)];
  await expect.poll(() => events(store, { action: 'backup.request' })).toHaveLength(2);
  await backUpOnSchedule(store);
  const { files } = await getBackups(store, OPERATOR);
  expect(files).toMatchObject([{ cause: 'by_hand', state: 'checked' }]);
  expect(await Promise.all(asked)).toEqual([files[0], files[0]]);
});

test('a backup does not take the last room on the database’s disk', async () => {
  const store = await storeWith({ A: 'a' });
  store.db.freeBytes = async () => 20e6;
  await backUpOnSchedule(store);
  expect(await getBackups(store, OPERATOR)).toMatchObject({
    problem: expect.stringContaining('only 20.0 MB'),
    files: [],
  });
});
