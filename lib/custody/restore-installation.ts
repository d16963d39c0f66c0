import fs from 'node:fs';
import { readBackup } from '@/lib/backup/backup-file';
import { restoreBackup } from '@/lib/backup/restore-backup';
import { KeywardError } from '@/lib/base/errors';
import { removeSqliteFiles } from '@/lib/db/replace-sqlite';
import { sqliteFileKind } from '@/lib/db/sqlite-file';
import { OPERATOR } from '@/lib/store/caller';
import { openStore } from '@/lib/store/open-store';
import { write } from '@/lib/store/write';
import { connect } from './connect';
import type { Custody } from './custody';
import { findKey } from './find-key';
import { loadConfig, siteOf } from './open-installation';

/** `keyward restore`. The file is read to its end once before the target is touched. */
export async function restoreInstallation(
  custody: Custody,
  file: string,
  onProgress?: (done: number, total: number) => void,
): Promise<{ database: string; rows: number; masterKeySource: string }> {
  const masterKey = await findKey(custody, 'master');
  if (!masterKey)
    throw new KeywardError(
      'refused',
      `A restore needs the master key under which the backup was made. Give --master-key-file, or put it in ${custody.places.masterKey}.`,
    );
  const config = await loadConfig(custody, masterKey);
  const database = config.databaseUrl ?? custody.places.database;
  const newFile = !config.databaseUrl && !fs.existsSync(database);
  if (!config.databaseUrl && sqliteFileKind(database) === 'plain')
    throw new KeywardError('conflict', `${database} is not empty. Restore into an empty data directory.`);

  const backup = await readBackup(file, masterKey.text);
  const { db, databaseKey } = await connect(custody, {
    database,
    create: true,
    patient: true,
    timeoutSeconds: config.databaseTimeoutSeconds,
    masterKey,
  });
  try {
    await restoreBackup(db, backup, onProgress);
  } catch (error) {
    await db.close();
    if (newFile) removeSqliteFiles(database);
    throw error;
  }
  try {
    const store = await openStore({
      db,
      config,
      log: custody.log,
      masterKey: masterKey.text,
      site: siteOf(custody, masterKey, databaseKey),
    });
    await write(store, async (tx) => {
      await tx.orm.state.updateMany({ data: { lastBackupAt: new Date(backup.header.createdAt) } });
      tx.record(OPERATOR, {
        action: 'backup.restore',
        details: { madeAt: backup.header.createdAt, rows: backup.rows },
      });
    });
    return { database: db.description, rows: backup.rows, masterKeySource: masterKey.source };
  } finally {
    await db.close();
  }
}
