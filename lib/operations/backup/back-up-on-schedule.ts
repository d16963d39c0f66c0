import { once } from 'node:events';
import fs from 'node:fs/promises';
import path from 'node:path';
import { fileError } from '@/lib/base/files';
import { HOUR, isInTheFuture, isWithinLast, MINUTE, sinceStart } from '@/lib/base/time';
import type { Connection } from '@/lib/store/db/database';
import { explainToOperator } from '@/lib/store/db/errors';
import { claim, endLease, holds } from '@/lib/store/processes/lease';
import { SYSTEM } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { backupFolder, backupName, ownBackups, type BackupFile } from './backup-folder';
import { readSchedule, type Schedule } from './backup-status';
import { checkBackup } from './check-backup';
import { createBackup } from './create-backup';

const RETRY = 15 * MINUTE;

async function isDue({ orm }: Connection, every: number): Promise<boolean> {
  const { madeAt = 0, failedAt = 0 } = await readSchedule(orm);
  // Whoever restarts a server has often just mended what was wrong.
  const resting = isWithinLast(Math.min(RETRY, every, sinceStart()), new Date(failedAt));
  return !isWithinLast(every, new Date(madeAt)) && !resting;
}

async function change({ orm }: Transaction, changes: (schedule: Schedule) => Schedule): Promise<void> {
  const schedule = await readSchedule(orm);
  await orm.state.updateMany({ data: { backupSchedule: JSON.stringify({ ...schedule, ...changes(schedule) }) } });
}

/** The new file counts as the newest whatever the clock says, and one that is dated in the future as the oldest. */
async function removeOldest(store: Store, folder: string, newest: string, keep: number): Promise<void> {
  const others = (await ownBackups(store, folder)).filter(({ name }) => name !== newest);
  const isMisdated = ({ madeAt }: BackupFile): number => Number(isInTheFuture(new Date(madeAt)));
  others.sort((one, other) => isMisdated(one) - isMisdated(other));
  for (const file of others.slice(keep - 1).map(({ name }) => path.join(folder, name)))
    await fs.rm(file, { force: true }).catch((cause: unknown) => {
      throw fileError('remove', file, cause);
    });
}

/** A drive that is away keeps this waiting, and not the server's one thread. */
async function reachFolder(folder: string, stopping?: AbortSignal): Promise<void> {
  const done = new AbortController();
  const reached = fs.mkdir(folder, { recursive: true, mode: 0o700 }).then(() => fs.statfs(folder));
  await Promise.race([reached, ...(stopping ? [once(stopping, 'abort', done)] : [])])
    .catch((cause: unknown) => Promise.reject(fileError('create', folder, cause)))
    .finally(() => done.abort());
  stopping?.throwIfAborted();
}

/** A file in which an envelope does not decrypt is kept, since it saves all the others, and costs no older file. */
async function backUp(store: Store, folder: string, keep: number, stopping?: AbortSignal): Promise<Schedule> {
  const now = new Date();
  const name = backupName(store, now);
  const goOn = (): void => stopping?.throwIfAborted();
  const result: Schedule = { madeAt: now.getTime(), failedAt: undefined, problem: undefined };
  await reachFolder(folder, stopping);
  await createBackup(store, SYSTEM, path.join(folder, name), {
    onBatch: goOn,
    async approve(partial) {
      const { problem } = await checkBackup(partial, store.masterKey, goOn);
      if (problem) result.problem = `${problem} The file is kept, and no older one was removed.`;
      return path.join(folder, backupName(store, now, problem !== null));
    },
  });
  if (result.problem) return result;
  const problem = await removeOldest(store, folder, name, keep).then(() => undefined, explainToOperator);
  return { ...result, provenAt: now.getTime(), problem };
}

/** A server's job. Of several servers, the first to find a backup due writes it. */
export async function backUpOnSchedule(store: Store, stopping?: AbortSignal): Promise<void> {
  const folder = backupFolder(store);
  const settings = store.config.backup;
  if (!folder || !settings) return;
  const every = settings.everyHours * HOUR;
  if (!(await isDue(store.db, every))) return;
  const lease = await claim(store, 'backup', async (tx) => {
    if (!(await isDue(tx, every))) return false;
    await change(tx, ({ firstTriedAt = Date.now() }) => ({ firstTriedAt }));
    return true;
  });
  if (!lease) return;

  const result = await backUp(store, folder, settings.keep, stopping).catch((error: unknown): Schedule =>
    stopping?.aborted ? {} : { failedAt: Date.now(), problem: explainToOperator(error) },
  );
  const { problem } = result;
  if (problem) store.log.warn({ job: 'backup' }, `The scheduled backup failed. ${problem}`);
  await write(store, async (tx) => {
    if (problem) tx.record(SYSTEM, { action: 'backup.create', outcome: 'failed', details: { problem } });
    if (!(await holds(tx, lease))) return;
    await change(tx, () => result);
    await endLease(tx, lease.id);
  });
}
