import { batched, within } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { SECOND } from '@/lib/base/time';
import type { BackupRecord } from '@/lib/pure/schemas/backups';
import { toPage, type Page } from '@/lib/pure/schemas/common';
import type { BackupFile } from '@/lib/store/db/database';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { oncePerStore, type Store } from '@/lib/store/store';
import { backupFolder, ownBackups, type FoundFile } from './backup-folder';
import { readNames } from './backup-names';
import { backupStatus, scheduleId, type BackupStatus } from './backup-status';
import { isAsChecked, knownFiles } from './checked-files';
import { bucketId } from './copy-off-site';

/** One at a time, because each look at a drive that is away would keep one of Node's four threads for files. */
const sharedListing = oncePerStore((store) =>
  batched(async (askers: null[]) => Array<FoundFile[]>(askers.length).fill(await ownBackups(store))),
);

function stateOf(file: FoundFile | undefined, row: BackupFile | undefined): BackupRecord['state'] {
  if (!file) return 'gone';
  if (!row) return file.flawed ? 'flawed' : 'unchecked';
  return isAsChecked(row) && row.stamp !== file.stamp ? 'changed' : (row.state as BackupRecord['state']);
}

/** Newest first. */
export async function describeBackups(store: Store): Promise<BackupRecord[]> {
  const { s3 } = store.config.backup;
  const late = (): Error => new KeywardError('unavailable', 'The backup folder does not answer.');
  const files = new Map((await within(3 * SECOND, sharedListing(store)(null), late)).map((file) => [file.name, file]));
  const known = await knownFiles(store);
  const expected = [...known.values()].filter((row) => row.scheduleId === scheduleId(store) && row.state !== 'old_key');
  return readNames([...new Set([...files.keys(), ...expected.map(({ id }) => id)])]).map(({ name, madeAt, cause }) => {
    const [file, row] = [files.get(name), known.get(name)];
    const offSite = !!s3 && row?.copiedTo === bucketId(s3);
    return { name, madeAt, cause, bytes: file?.bytes ?? Number(row?.bytes), state: stateOf(file, row), offSite };
  });
}

export async function listBackups(
  store: Store,
  caller: Caller,
  { limit, cursor }: { limit: number; cursor?: string },
): Promise<Page<BackupRecord>> {
  await allow(store, caller, 'backup.view');
  const rest = (await describeBackups(store)).filter(({ name }) => !cursor || name < cursor);
  return toPage(rest.slice(0, limit + 1), limit, ({ name }) => name);
}

export interface BackupsOverview extends BackupStatus {
  off: boolean;
  folder: string;
  everyHours: number;
  keep: number;
  bucket: string | undefined;
  /** Null if the folder does not answer, as a network drive may not. */
  files: BackupRecord[] | null;
}

/** For the settings page. */
export async function getBackups(store: Store, caller: Caller): Promise<BackupsOverview> {
  await allow(store, caller, 'backup.view');
  const { off, everyHours, keep, s3 } = store.config.backup;
  return {
    ...(await backupStatus(store)),
    ...{ off, everyHours, keep, folder: backupFolder(store) },
    bucket: s3 && `${s3.bucket} at ${new URL(s3.endpoint).host}`,
    files: await describeBackups(store).catch(() => null),
  };
}
