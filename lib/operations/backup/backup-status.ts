import { HOUR, isWithinLast } from '@/lib/base/time';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import type { BackupSchedule, Connection } from '@/lib/store/db/database';
import { readPause } from '@/lib/store/pause';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';

/** Another folder has a schedule of its own, in which a backup is due at once. */
export const scheduleId = ({ config }: Pick<Store, 'config'>): string => sha256Hex(config.backup.folder).slice(0, 32);

export function readSchedule(store: Store, { orm }: Connection = store.db): Promise<BackupSchedule | null> {
  return orm.backupSchedule.findUnique({ where: { id: scheduleId(store) } });
}

export function changeSchedule(
  store: Store,
  { orm, now }: Transaction,
  changes: Partial<BackupSchedule>,
): Promise<BackupSchedule> {
  const id = scheduleId(store);
  return orm.backupSchedule.upsert({ where: { id }, create: { id, firstTriedAt: now, ...changes }, update: changes });
}

export interface BackupStatus {
  /** False with `backup.off`, and while the installation is paused. */
  running: boolean;
  /** Of the last attempt to make one, and to copy one to the bucket. */
  problem: string | undefined;
  copyProblem: string | undefined;
  provenAt: Date | undefined;
  /** An hour has passed since one was due. */
  missed: boolean;
  /** They are on the disk of the data directory, and nowhere else. */
  sharesDisk: boolean;
}

export async function backupStatus(store: Store): Promise<BackupStatus> {
  const { off, everyHours, s3 } = store.config.backup;
  const running = !off && !(await readPause(store.db));
  const schedule = running ? await readSchedule(store) : null;
  const since = schedule?.madeAt ?? schedule?.firstTriedAt ?? new Date();
  return {
    running,
    problem: schedule?.problem ?? undefined,
    copyProblem: (s3 && schedule?.copyProblem) ?? undefined,
    provenAt: schedule?.provenAt ?? undefined,
    missed: !isWithinLast((everyHours + 1) * HOUR, since),
    sharesDisk: !s3 && Boolean(schedule?.sharesDisk),
  };
}
