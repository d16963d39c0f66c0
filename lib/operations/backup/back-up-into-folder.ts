import fs from 'node:fs/promises';
import path from 'node:path';
import { unlessStopped } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { fileError } from '@/lib/base/files';
import { sizeText } from '@/lib/base/text';
import type { BackupSchedule } from '@/lib/store/db/database';
import { explainToOperator } from '@/lib/store/db/errors';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { backupFolder, ownBackups } from './backup-folder';
import { backupName } from './backup-names';
import { checkBackup } from './check-backup';
import { checkAgain, noteChecked, removeSurplus } from './checked-files';
import { createBackup } from './create-backup';

/** What backups leave to SQLite, beside room for two of themselves. */
const RESERVE = 50e6;

/** Returns whether it is on the disk of the data directory. */
async function reachFolder(store: Store): Promise<boolean> {
  const folder = backupFolder(store);
  try {
    await fs.mkdir(folder, { recursive: true, mode: 0o700 });
    return (await fs.stat(folder)).dev === (await fs.stat(store.site.dataDir)).dev;
  } catch (cause) {
    throw fileError('create', folder, cause);
  }
}

async function requireRoom(store: Store): Promise<void> {
  const free = (await store.db.freeBytes?.()) ?? Infinity;
  const [last] = await ownBackups(store);
  if (free >= RESERVE + 2 * (last?.bytes ?? 0)) return;
  throw new KeywardError(
    'refused',
    `The database’s disk has only ${sizeText(free)} free, and a backup in ${backupFolder(store)} could fill it. Make room, or set backup.folder to another disk.`,
  );
}

/**
 * Writes a backup, reads it back, and only then removes the oldest. A file in which an envelope does not decrypt is kept,
 * since it saves all the others, and costs no older file.
 */
export async function backUpIntoFolder(
  store: Store,
  caller: Caller,
  cause: 'schedule' | 'by_hand',
  stopping?: AbortSignal,
): Promise<{ file: string; outcome: Partial<BackupSchedule> }> {
  const now = new Date();
  const named = (flawed?: boolean): string =>
    path.join(backupFolder(store), backupName(store.keyring, now, cause, flawed));
  const goOn = (): void => stopping?.throwIfAborted();
  // A drive that is away keeps this waiting, and not the server's one thread.
  const sharesDisk = await unlessStopped(reachFolder(store), stopping);
  if (sharesDisk) await requireRoom(store);
  const check = { problem: null as string | null };
  const { file } = await createBackup(store, caller, named(), {
    onBatch: goOn,
    async approve(partial) {
      check.problem = (await checkBackup(partial, store.masterKey, goOn)).problem;
      return named(check.problem !== null);
    },
  });
  await noteChecked(store, file, check.problem !== null);
  const made = {
    lastFile: path.basename(file),
    sharesDisk,
    failedAt: null,
    ...(cause === 'schedule' && { madeAt: now }),
  };
  if (check.problem)
    return { file, outcome: { ...made, problem: `${check.problem} The file is kept, and no older one was removed.` } };
  const problem = await removeSurplus(store, made.lastFile)
    .then(() => checkAgain(store, 'all', stopping))
    .then(() => null, explainToOperator);
  return { file, outcome: { ...made, provenAt: now, problem } };
}
