import { describeCause } from '@/lib/store/db/errors';
import { migrations } from '@/lib/store/db/migrate';
import { tables } from '@/lib/store/db/tables';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { noteUnrecordedBackup, recordBackup, type MadeBackup } from './unrecorded-backups';
import { writeBackup, type Format, type Watching } from './write-backup';

const TODAY: Format = { migration: migrations.at(-1)?.name ?? '', tables: tables.filter((table) => !table.local) };

export interface BackupResult {
  file: string;
  rows: number;
  bytes: number;
  /** False if its event has to wait until the database can be written. */
  recorded: boolean;
}

interface Options extends Watching {
  /** Why no event can be written, if that is known already. */
  unwritable?: string;
  /** Gets the complete file before that has a name, and may give it another. If it throws, there is no backup. */
  approve?: (partial: string) => Promise<string>;
}

/** A backup that cannot go on record is kept all the same: it may be the only way to save the data. */
async function recordOrNote(store: Store, caller: Caller, made: MadeBackup, unwritable?: string): Promise<boolean> {
  const cause =
    unwritable ?? (await write(store, (tx) => recordBackup(tx, caller, made)).then(() => undefined, describeCause));
  if (cause === undefined) return true;
  const later = noteUnrecordedBackup(store, made)
    ? 'Once it can be, run "keyward doctor", which records the backup.'
    : 'No note of it could be left either, so it will stay out of the audit log.';
  store.log.warn(
    { cause },
    `The backup is complete, but not on record, because the database cannot be written. ${later}`,
  );
  return false;
}

/** Servers keep writing meanwhile. */
export async function createBackup(
  store: Store,
  caller: Caller,
  file: string,
  { unwritable, approve, ...watching }: Options = {},
): Promise<BackupResult> {
  await allow(store, caller, 'backup.create');
  let recorded = false;
  const written = await writeBackup(store, file, {
    ...watching,
    format: TODAY,
    snapshot: (work) => store.db.snapshot(work),
    async approve(partial, made) {
      const name = (await approve?.(partial)) ?? file;
      // On record before the file has its name, as a secret's read is before its release.
      recorded = await recordOrNote(store, caller, made, unwritable);
      return name;
    },
  });
  return { ...written, recorded };
}
