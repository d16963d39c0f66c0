// @module-tag quick
import { expect, test } from 'vitest';
import { sweepForgeries } from '@/lib/operations/access/find-forgeries';
import { readBackup } from '@/lib/operations/backup/backup-file';
import { restoreBackup } from '@/lib/operations/backup/restore-backup';
import { openStore } from '@/lib/operations/custody/open-store';
import { databaseTime, tableNames } from '@/lib/store/db/sql';
import { openKeyring, readSealedKeyring } from '@/lib/store/keyring/keyring-storage';
import { connectTo, newLocation } from '@/test/support/databases';
import { releases } from '@/test/support/released';
import { events, newStore, tamper } from '@/test/support/store';

const [{ file, bytes, json }] = releases.filter(({ version }) => version === '0.1.0');
const masterKey = bytes('master.key').toString().trim();

/** A database as that release left it, with no signature and a keyring of format 1. */
async function oldDatabase() {
  const location = await newLocation();
  const db = await connectTo(location);
  await restoreBackup(db, await readBackup(file('store.backup'), masterKey));
  return { db, location, open: () => newStore({ location, masterKey }) };
}

const isSigned = async ({ db }) =>
  (await openKeyring(masterKey, (await readSealedKeyring(db.sql)).value)).rightsKey !== null;

async function countForged(store) {
  await sweepForgeries(store, {}, 10_000);
  return store.forgeries.size;
}

test('the upgrade refuses while an older server runs, and changes nothing', async () => {
  const old = await oldDatabase();
  const beat = "INSERT INTO processes (id, kind, machine, pid, seen_at) VALUES ('old', 'server', 'elsewhere', 7, ?)";
  await tamper(old, beat, [await databaseTime(old.db.sql)]);
  await expect(old.open()).rejects.toThrow('An older Keyward is running on this database (process 7 on elsewhere)');
  expect(await tableNames(old.db.sql)).not.toContain('grants');
  await tamper(old, 'DELETE FROM processes');
  await old.open();
  expect(await isSigned(old)).toBe(true);
});

test('servers that upgrade together sign once, with one key, and later rows are never taken on trust', async () => {
  const old = await oldDatabase();
  const roles = await old.db.sql.all('SELECT email, role FROM users ORDER BY email');
  const stores = await Promise.all([old.open(), old.open(), old.open()]);
  expect(await Promise.all(stores.map(countForged))).toEqual([0, 0, 0]);
  expect(await events(stores[0], { action: 'rights.sign' })).toHaveLength(1);
  expect(await old.db.sql.all('SELECT email, role FROM users ORDER BY email')).toEqual(roles);

  await tamper(old, 'UPDATE "keys" SET signature = NULL');
  expect(await countForged(await old.open())).toBe(Object.keys(json('contents.json').keys).length);
});

test('a keyring from before the upgrade that is put back gets no row signed', async () => {
  const old = await oldDatabase();
  const { value } = await readSealedKeyring(old.db.sql);
  await old.open();
  await tamper(old, `UPDATE "keys" SET tier = 'admin'`);
  await tamper(old, 'UPDATE keyring SET value = ?', [value]);
  await expect(old.open()).rejects.toThrow('someone has put it back');
});

test('an upgrade that is cut off after any of its transactions is finished by the next start', async () => {
  const old = await oldDatabase();
  const { config, site, log } = await newStore();
  let cuts = 0;
  for (let finished = false; !finished; cuts++) {
    let left = cuts;
    const transaction = (work) => (left-- > 0 ? old.db.transaction(work) : Promise.reject(new Error('cut off')));
    finished = await openStore({ db: { ...old.db, transaction }, config, site, log, masterKey }).then(
      Boolean,
      (error) => {
        expect(error.message).toBe('cut off');
        return false;
      },
    );
  }
  expect(cuts).toBeGreaterThan(8);
  expect(await countForged(await old.open())).toBe(0);
});
