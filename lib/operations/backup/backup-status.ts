import { batched, within } from '@/lib/base/async';
import { attempt, KeywardError } from '@/lib/base/errors';
import { HOUR, isWithinLast, SECOND } from '@/lib/base/time';
import type { Orm } from '@/lib/store/db/database';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { oncePerStore, type Store } from '@/lib/store/store';
import { backupFolder, ownBackups, type BackupFile } from './backup-folder';

/** In the `state` row, so that all servers go by one schedule. Times are milliseconds. */
export interface Schedule {
  firstTriedAt?: number;
  /** Of the last file that was written. */
  madeAt?: number;
  /** Of the last file in which every envelope decrypted. */
  provenAt?: number;
  /** Of the last attempt, if it left no file. */
  failedAt?: number;
  problem?: string;
}

export async function readSchedule(orm: Orm): Promise<Schedule> {
  const { backupSchedule } = await orm.state.findFirstOrThrow({ select: { backupSchedule: true } });
  return attempt(() => JSON.parse(backupSchedule ?? '') as Schedule | null) ?? {};
}

export interface BackupStatus extends Schedule {
  /** An hour has passed since one was due. */
  missed: boolean;
}

/** Nothing without `backup.folder`. */
export async function backupStatus({ config, db }: Store): Promise<BackupStatus | undefined> {
  if (!config.backup) return undefined;
  const schedule = await readSchedule(db.orm);
  const since = new Date(schedule.madeAt ?? schedule.firstTriedAt ?? Date.now());
  return { ...schedule, missed: !isWithinLast((config.backup.everyHours + 1) * HOUR, since) };
}

export interface ScheduledBackups extends BackupStatus {
  folder: string;
  everyHours: number;
  keep: number;
  /** Null if the folder does not answer, as a network drive may not. */
  files: BackupFile[] | null;
}

/** One at a time, because each look at a drive that is away would keep one of Node's four threads for files. */
const sharedListing = oncePerStore((store) =>
  batched((folders: string[]) => Promise.all(folders.map((folder) => ownBackups(store, folder))), { most: 1 }),
);

/** For the settings page. */
export async function listBackups(store: Store, caller: Caller): Promise<ScheduledBackups | undefined> {
  await allow(store, caller, 'server.view');
  const status = await backupStatus(store);
  const folder = backupFolder(store);
  const settings = store.config.backup;
  if (!status || !folder || !settings) return undefined;
  const late = (): Error => new KeywardError('unavailable', 'The backup folder does not answer.');
  const files = await within(3 * SECOND, sharedListing(store)(folder), late).catch(() => null);
  return { ...status, ...settings, folder, files };
}
