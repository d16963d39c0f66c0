import { isKeywardError } from '@/lib/base/errors';
import { DAY, isWithinLast } from '@/lib/base/time';
import { findDataKey } from '@/lib/store/keyring/keyring';
import { SYSTEM } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';
import { latestRotation, progressOf } from './progress';
import { isRecentDryRun, startRotation } from './start-rotation';

/**
 * With `rotation.everyDays`, takes the next step that is due: a dry run, and after a clean one the rotation. After a dry
 * run that was not clean, or a rollback, it waits a day.
 */
export async function rotateOnSchedule(store: Store): Promise<void> {
  const days = store.config.rotateEveryDays;
  if (!days) return;
  const latest = await latestRotation(store.db.orm);
  const keyring = await freshKeyring(store);
  if (isWithinLast(days * DAY, new Date(findDataKey(keyring, keyring.current)?.createdAt ?? 0))) return;
  const waiting = latest !== null && isWithinLast(DAY, latest.finishedAt ?? new Date());
  const clean = isRecentDryRun(latest, keyring.current) && progressOf(latest).unreadableCount === 0;
  if (waiting && !clean) return;
  try {
    await startRotation(store, SYSTEM, { dryRun: !clean, skipUnreadable: false, reason: 'scheduled' });
  } catch (error) {
    // Another server came first.
    if (!isKeywardError(error, 'conflict')) throw error;
  }
}
