import { HOUR, isWithinLast, MINUTE, sinceStart } from '@/lib/base/time';
import type { BackupSchedule } from '@/lib/store/db/database';
import { explainToOperator } from '@/lib/store/db/errors';
import { claim, endLease, holds } from '@/lib/store/processes/lease';
import { SYSTEM } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { backUpIntoFolder } from './back-up-into-folder';
import { changeSchedule, readSchedule, scheduleId } from './backup-status';
import { copyOffSite, findUncopied } from './copy-off-site';

const RETRY = 15 * MINUTE;

type Changes = Partial<BackupSchedule>;

/** Whoever restarts a server has often just mended what was wrong. */
function isResting({ config }: Store, failedAt: Date | null | undefined): boolean {
  return !!failedAt && isWithinLast(Math.min(RETRY, config.backup.everyHours * HOUR, sinceStart()), failedAt);
}

/** Why a backup is due, if one is. */
function causeOf(store: Store, schedule: BackupSchedule | null): 'schedule' | 'by_hand' | undefined {
  const { off, everyHours } = store.config.backup;
  const isAsked = !!schedule && schedule.asked > schedule.answered;
  const isDue = !off && !isWithinLast(everyHours * HOUR, schedule?.madeAt ?? new Date(0));
  if (isDue && (isAsked || !isResting(store, schedule?.failedAt))) return 'schedule';
  return isAsked ? 'by_hand' : undefined;
}

async function make(store: Store, cause: 'schedule' | 'by_hand', stopping?: AbortSignal): Promise<Changes> {
  try {
    return (await backUpIntoFolder(store, SYSTEM, cause, stopping)).outcome;
  } catch (error) {
    return stopping?.aborted ? {} : { failedAt: new Date(), problem: explainToOperator(error) };
  }
}

async function copy(store: Store, stopping?: AbortSignal): Promise<Changes> {
  try {
    await copyOffSite(store, stopping);
    return { copyFailedAt: null, copyProblem: null };
  } catch (error) {
    return stopping?.aborted ? {} : { copyFailedAt: new Date(), copyProblem: explainToOperator(error) };
  }
}

/** A server's job: makes the backup that is due or asked for, and copies to the bucket. Of several servers, one does it. */
export async function backUpOnSchedule(store: Store, stopping?: AbortSignal): Promise<void> {
  const before = await readSchedule(store);
  const mustCopy = !isResting(store, before?.copyFailedAt) && (await findUncopied(store, stopping)).length > 0;
  if (!mustCopy && !causeOf(store, before)) return;
  const lease = await claim(store, `backup/${scheduleId(store)}`, (tx) => changeSchedule(store, tx, {}));
  if (!lease) return;

  // Another server may have been quicker.
  const schedule = await readSchedule(store);
  const cause = causeOf(store, schedule);
  const made = cause ? await make(store, cause, stopping) : {};
  const copied = await copy(store, stopping);
  const problems = [
    ['backup.create', 'The backup failed.', made.problem],
    ['backup.copy', 'The backup was not copied to the bucket.', copied.copyProblem],
  ] as const;
  for (const [, what, problem] of problems) if (problem) store.log.warn({ job: 'backup' }, `${what} ${problem}`);
  await write(store, async (tx) => {
    for (const [action, , problem] of problems)
      if (problem) tx.record(SYSTEM, { action, outcome: 'failed', details: { problem } });
    if (!(await holds(tx, lease))) return;
    const answered = 'problem' in made ? schedule?.asked : undefined;
    await changeSchedule(store, tx, { ...made, ...copied, answered });
    await endLease(tx, lease.id);
  });
}
