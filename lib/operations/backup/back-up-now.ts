import { setTimeout as sleep } from 'node:timers/promises';
import { KeywardError } from '@/lib/base/errors';
import { MINUTE } from '@/lib/base/time';
import type { MadeBackup } from '@/lib/pure/schemas/backups';
import type { BackupSchedule } from '@/lib/store/db/database';
import { refuseIfPaused } from '@/lib/store/pause';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { changeSchedule, readSchedule } from './backup-status';
import { describeBackups } from './list-backups';

const PATIENCE = 10 * MINUTE;

async function answerTo(store: Store, asked: number): Promise<BackupSchedule> {
  for (const start = performance.now(); performance.now() - start < PATIENCE && !store.watcher.closed;) {
    const schedule = await readSchedule(store);
    if (schedule && schedule.answered >= asked) return schedule;
    await sleep(200);
  }
  throw new KeywardError('unavailable', 'The backup is not finished yet. Keyward lists it once it is.');
}

/** Asks the servers' job for a backup that begins after this call, and waits for it. Calls that come together share one. */
export async function backUpNow(store: Store, caller: Caller): Promise<MadeBackup> {
  await allow(store, caller, 'backup.request');
  const { asked } = await write(store, async (tx) => {
    await refuseIfPaused(tx, 'makes no backup');
    tx.record(caller, { action: 'backup.request' });
    return changeSchedule(store, tx, { asked: ((await readSchedule(store, tx))?.asked ?? 0) + 1 });
  });
  store.backupBell.ring();
  const { failedAt, problem, copyProblem, lastFile } = await answerTo(store, asked);
  const made = !failedAt && (await describeBackups(store)).find(({ name }) => name === lastFile);
  if (!made) throw new KeywardError('unavailable', `The backup failed. ${problem ?? 'Its file is gone.'}`);
  const notCopied = copyProblem && `It was not copied to the bucket. ${copyProblem}`;
  return { ...made, warning: problem ?? notCopied ?? undefined };
}
