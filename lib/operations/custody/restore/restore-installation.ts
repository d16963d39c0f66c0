import fs from 'node:fs';
import path from 'node:path';
import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { makePrivateFolder } from '@/lib/base/files';
import { tidyAway } from '@/lib/base/leftovers';
import { checkBackup, type BackupCheck } from '@/lib/operations/backup/check-backup';
import { restoreBackup } from '@/lib/operations/backup/restore-backup';
import { getPause } from '@/lib/operations/resume/get-pause';
import { resume } from '@/lib/operations/resume/resume';
import type { PauseState } from '@/lib/pure/schemas/backups';
import { removeSqliteFiles } from '@/lib/store/db/replace-sqlite';
import { sqliteFileKind } from '@/lib/store/db/sqlite-file';
import { OPERATOR } from '@/lib/store/rights/caller';
import { connect } from '../connect';
import type { Custody } from '../custody';
import type { HeldKey } from '../find-key';
import { loadConfig, siteOf } from '../open-installation';
import { openStore } from '../open-store';
import { findNewer } from './find-newer';
import { readWithHead } from './read-newer';
import { restoreSettings } from './restore-settings';
import { readRestoreNote, recordRestore, writeRestoreNote, type RestoreNote } from './unfinished-restore';
import { placeOf, requireMasterKey, withBackup } from './with-backup';

interface Restored extends PauseState {
  database: string;
  rows: number;
  masterKeySource: string;
  /** With which a command opens it. */
  flags: string;
  /** The fields that were put into the config file. */
  settings: string[];
}

export interface Choices {
  /** It replaces the original. */
  resume?: boolean;
  /** More places in which to look for newer revocations, or false for none at all. */
  newer?: string[] | false;
  onProgress?: (done: number, total: number) => void;
}

interface Request extends Choices {
  file: string;
  masterKey: HeldKey;
  /** From here on a failure may leave something behind. */
  onBegin: (newer: RestoreNote['newer']) => void;
}

export async function restoreFile(custody: Custody, request: Request): Promise<Restored> {
  const { file, masterKey, newer: places = [], onProgress } = request;
  const config = await loadConfig(custody, masterKey);
  const database = config.databaseUrl ?? custody.places.database;
  const newFile = !config.databaseUrl && !fs.existsSync(database);
  const kind = config.databaseUrl ? 'none' : sqliteFileKind(database);
  if (kind === 'plain')
    throw new KeywardError('conflict', `${database} is not empty. Restore into an empty data directory.`);

  const { backup, head } = await readWithHead(file, masterKey.text).catch((error: unknown) => {
    throw isKeywardError(error) ? new KeywardError(error.code, `${error.message} Nothing was restored.`) : error;
  });
  const { header } = backup;
  const named = places && places.map((place) => path.resolve(place));
  const newer = named ? await findNewer(custody, { file, header, head, masterKey }, named) : undefined;
  const patience = { patient: true, timeoutSeconds: config.databaseTimeoutSeconds };
  const { db, databaseKey } = await connect(custody, { database, create: true, masterKey, ...patience }).catch(
    (error: unknown) => {
      if (kind === 'none' || !isKeywardError(error, 'refused')) throw error;
      const advice = `To restore in place of ${database}, first move it aside, as the runbook "Database key lost" shows.`;
      throw new KeywardError('refused', `${error.message}\n${advice}`);
    },
  );
  let settings: string[] = [];
  try {
    const onEmpty = async (): Promise<void> => {
      request.onBegin(newer);
      settings = await restoreSettings(custody, header.settings ?? {}, masterKey.text);
    };
    await restoreBackup(db, backup, { onProgress, onEmpty });
  } catch (error) {
    await db.close();
    if (newFile) removeSqliteFiles(database);
    throw error;
  }
  try {
    const site = siteOf(custody, masterKey, databaseKey);
    const store = await openStore({ db, config, log: custody.log, masterKey: masterKey.text, site });
    await recordRestore(store, custody.places);
    const { restore } = await getPause(store, OPERATOR);
    if (request.resume) await resume(store, OPERATOR);
    const made = { database: db.description, rows: backup.rows, masterKeySource: masterKey.origin, flags: site.flags };
    return { ...made, settings, paused: !request.resume, restore };
  } finally {
    await db.close();
  }
}

/** `keyward restore --dry-run`. It opens no database, so it can run beside a server or on another machine. */
export async function rehearseRestore(custody: Custody, source: string): Promise<BackupCheck & { file: string }> {
  const masterKey = await requireMasterKey(custody);
  const check = await withBackup(custody, masterKey, source, (file) => checkBackup(file, masterKey.text));
  return { file: placeOf(source), ...check };
}

/** `keyward restore`. The file is read to its end once before the target is touched. */
export async function restoreInstallation(custody: Custody, source: string, choices: Choices): Promise<Restored> {
  const { places } = custody;
  const masterKey = await requireMasterKey(custody);
  const shown = placeOf(source);
  makePrivateFolder(places.dataDir);
  // The note of an earlier attempt stays until a restore has finished.
  const note = { keep: readRestoreNote(places) !== undefined };
  if (!note.keep) writeRestoreNote(places, { file: shown });
  const onBegin: Request['onBegin'] = (newer) => {
    writeRestoreNote(places, { file: shown, newer });
    note.keep = true;
  };
  try {
    return await withBackup(custody, masterKey, source, (file) =>
      restoreFile(custody, { ...choices, file, masterKey, onBegin }),
    );
  } finally {
    if (!note.keep) tidyAway(places.restoreNote);
  }
}
