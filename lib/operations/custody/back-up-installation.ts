import fs from 'node:fs';
import path from 'node:path';
import { KeywardError } from '@/lib/base/errors';
import { fileError } from '@/lib/base/files';
import { temporaryName, tidyAway } from '@/lib/base/leftovers';
import { createBackup, type BackupResult } from '@/lib/operations/backup/create-backup';
import { describeCause, isStorageFault } from '@/lib/store/db/errors';
import { OPERATOR } from '@/lib/store/rights/caller';
import type { Custody } from './custody';
import { openInstallation, withInstallation } from './open-installation';

type OnProgress = (done: number, total: number) => void;

function copyDatabase(from: string, to: string): void {
  const present = (): string[] => ['', '-wal'].filter((suffix) => fs.existsSync(from + suffix));
  const changedAt = (): string =>
    present()
      .map((suffix) => fs.statSync(from + suffix).mtimeMs)
      .join();
  const before = changedAt();
  try {
    fs.mkdirSync(path.dirname(to), { mode: 0o700 });
    for (const suffix of present()) fs.copyFileSync(from + suffix, to + suffix);
  } catch (error) {
    throw fileError(`copy ${from} to`, to, error);
  }
  if (changedAt() !== before) throw new KeywardError('conflict', `${from} changed while it was read. Try again.`);
}

/** SQLite cannot even read a database beside which it cannot make its index file. So it reads a copy beside the backup. */
async function backUpFromCopy(
  custody: Custody,
  file: string,
  cause: unknown,
  onProgress: OnProgress,
): Promise<BackupResult> {
  const folder = temporaryName(file, 'partial');
  const database = path.join(folder, 'keyward.db');
  try {
    copyDatabase(custody.places.database, database);
    return await withInstallation(custody, { as: 'reader', database }, ({ store }) =>
      createBackup(store, OPERATOR, file, { onProgress, unwritable: describeCause(cause) }),
    );
  } finally {
    tidyAway(folder);
  }
}

/** `keyward backup`. It needs nothing of the data directory but to read it. */
export async function backUpInstallation(
  custody: Custody,
  file: string,
  onProgress: OnProgress,
): Promise<BackupResult> {
  let installation;
  try {
    installation = await openInstallation(custody, { as: 'command' });
  } catch (error) {
    if (!isStorageFault(error)) throw error;
    return backUpFromCopy(custody, file, error, onProgress);
  }
  try {
    return await createBackup(installation.store, OPERATOR, file, { onProgress });
  } finally {
    await installation.close();
  }
}
