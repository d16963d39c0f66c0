import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { readBackup } from '@/lib/operations/backup/backup-file';
import { getBackups } from '@/lib/operations/backup/list-backups';
import { restoreBackup } from '@/lib/operations/backup/restore-backup';
import { markRestored } from '@/lib/store/db/ledger';
import { formatToUpgrade } from '@/lib/store/db/migrate';
import { OPERATOR } from '@/lib/store/rights/caller';
import { temporaryFile, temporaryFolder } from '@/test/support/clean-up';
import { connectTo, newLocation } from '@/test/support/databases';
import { releases } from '@/test/support/released';
import { newStore } from '@/test/support/store';

async function contentsOf(file, masterKey) {
  const batches = [];
  const { header } = await readBackup(file, masterKey, async (batch) => batches.push(batch));
  return { migration: header.migration, tables: header.tables, batches };
}

/** A database as that release ran it, from a backup that it wrote. */
async function databaseOf({ file, bytes, version }) {
  const masterKey = bytes('master.key').toString().trim();
  const [location, original] = [await newLocation(), file('store.backup')];
  const db = await connectTo(location);
  await restoreBackup(db, await readBackup(original, masterKey));
  await db.transaction(({ sql }) => markRestored(sql, undefined));
  return {
    db,
    version,
    original,
    masterKey,
    open: (folder) => newStore({ location, masterKey, backup: { folder, off: true } }),
  };
}

test.each(releases)(
  'servers that upgrade $version together first write one backup, as that release would have',
  async (release) => {
    const [{ original, masterKey, open }, folder] = [await databaseOf(release), temporaryFolder()];
    const [store] = await Promise.all([open(folder), open(folder)]);
    const { files } = await getBackups(store, OPERATOR);
    expect(files).toMatchObject([{ cause: 'upgrade', state: 'checked' }]);
    expect(await contentsOf(path.join(folder, files[0].name), masterKey)).toEqual(
      await contentsOf(original, masterKey),
    );
    await open(folder);
    expect(fs.readdirSync(folder)).toHaveLength(1);
  },
);

test('nothing is upgraded if that backup cannot be written', async () => {
  const { db, open } = await databaseOf(releases.at(-1));
  const before = await formatToUpgrade(db.sql);
  await expect(open(path.join(temporaryFile('no folder'), 'backups'))).rejects.toThrow(
    /nothing was changed\. Cannot create/,
  );
  expect([before, await formatToUpgrade(db.sql)]).toEqual([expect.any(String), before]);
});
