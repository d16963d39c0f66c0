import fs from 'node:fs';
import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { makePrivateFolder } from '@/lib/base/files';
import { tidyAway } from '@/lib/base/leftovers';
import { readBackup } from '@/lib/operations/backup/backup-file';
import { checkBackup, type BackupCheck } from '@/lib/operations/backup/check-backup';
import { restoreBackup } from '@/lib/operations/backup/restore-backup';
import type { Config } from '@/lib/store/config/config';
import { describeCause } from '@/lib/store/db/errors';
import { removeSqliteFiles } from '@/lib/store/db/replace-sqlite';
import { sqliteFileKind } from '@/lib/store/db/sqlite-file';
import { connect } from './connect';
import type { Custody } from './custody';
import { findKey, type HeldKey } from './find-key';
import { loadConfig, siteOf } from './open-installation';
import { openStore } from './open-store';
import { readRestoreNote, recordRestore, writeRestoreNote } from './unfinished-restore';

interface Restored {
  database: string;
  rows: number;
  masterKeySource: string;
}

interface Request {
  file: string;
  masterKey: HeldKey;
  config: Config;
  onProgress?: (done: number, total: number) => void;
  /** From here on a failure may leave something behind. */
  onBegin: (restoring: { madeAt: string; rows: number }) => void;
}

async function restore(custody: Custody, { file, masterKey, config, onProgress, onBegin }: Request): Promise<Restored> {
  const database = config.databaseUrl ?? custody.places.database;
  const newFile = !config.databaseUrl && !fs.existsSync(database);
  const kind = config.databaseUrl ? 'none' : sqliteFileKind(database);
  if (kind === 'plain')
    throw new KeywardError('conflict', `${database} is not empty. Restore into an empty data directory.`);

  const backup = await readBackup(file, masterKey.text).catch((error: unknown) => {
    throw isKeywardError(error) ? new KeywardError(error.code, `${error.message} Nothing was restored.`) : error;
  });
  const patience = { patient: true, timeoutSeconds: config.databaseTimeoutSeconds };
  const { db, databaseKey } = await connect(custody, { database, create: true, masterKey, ...patience }).catch(
    (error: unknown) => {
      if (kind === 'none' || !isKeywardError(error, 'refused')) throw error;
      const advice = `To restore in place of ${database}, first move it aside, as the runbook "Database key lost" shows.`;
      throw new KeywardError('refused', `${error.message}\n${advice}`);
    },
  );
  try {
    const onEmpty = (): void => onBegin({ madeAt: backup.header.createdAt, rows: backup.rows });
    await restoreBackup(db, backup, { onProgress, onEmpty });
  } catch (error) {
    await db.close();
    if (newFile) removeSqliteFiles(database);
    throw error;
  }
  try {
    const site = siteOf(custody, masterKey, databaseKey);
    const store = await openStore({ db, config, log: custody.log, masterKey: masterKey.text, site });
    await recordRestore(store, custody.places).catch((error: unknown) =>
      custody.log.warn({ cause: describeCause(error) }, 'The restore is not on record yet. Run "keyward doctor".'),
    );
    return { database: db.description, rows: backup.rows, masterKeySource: masterKey.origin };
  } finally {
    await db.close();
  }
}

async function requireMasterKey(custody: Custody): Promise<HeldKey> {
  const masterKey = await findKey(custody, 'master');
  if (masterKey) return masterKey;
  throw new KeywardError(
    'refused',
    `A restore needs the master key under which the backup was made. Give --master-key-file, or put it in ${custody.places.masterKey}.`,
  );
}

/** `keyward restore --dry-run`. It opens no database, so it can run beside a server or on another machine. */
export async function rehearseRestore(custody: Custody, file: string): Promise<BackupCheck> {
  return checkBackup(file, (await requireMasterKey(custody)).text);
}

/** `keyward restore`. The file is read to its end once before the target is touched. */
export async function restoreInstallation(
  custody: Custody,
  file: string,
  onProgress?: Request['onProgress'],
): Promise<Restored> {
  const { places } = custody;
  const masterKey = await requireMasterKey(custody);
  makePrivateFolder(places.dataDir);
  // The note of an earlier attempt stays until a restore has finished.
  const note = { keep: readRestoreNote(places) !== undefined };
  if (!note.keep) writeRestoreNote(places, { file });
  const onBegin: Request['onBegin'] = (restoring) => {
    writeRestoreNote(places, { file, restoring });
    note.keep = true;
  };
  try {
    const config = await loadConfig(custody, masterKey);
    return await restore(custody, { file, masterKey, config, onProgress, onBegin });
  } finally {
    if (!note.keep) tidyAway(places.restoreNote);
  }
}
