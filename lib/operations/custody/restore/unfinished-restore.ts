// A restore is noted in the data directory from its first moment, and in the database once that has tables. A start that
// finds either note and no keyring refuses, where it would otherwise make an empty installation.
import fs from 'node:fs';
import { KeywardError } from '@/lib/base/errors';
import { readText, replaceFile } from '@/lib/base/files';
import { tidyAway } from '@/lib/base/leftovers';
import { shellWord } from '@/lib/base/text';
import type { Newer } from '@/lib/operations/resume/endings';
import { beginPause } from '@/lib/operations/resume/pause';
import type { Database } from '@/lib/store/db/database';
import { findUnrecordedRestore, isBeingRestored, markRestored } from '@/lib/store/db/ledger';
import { OPERATOR } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import type { Places } from '../places';

export interface RestoreNote {
  file: string;
  /** Set once the database has been found empty. */
  newer?: Newer;
}

export function readRestoreNote({ restoreNote }: Places): RestoreNote | undefined {
  return fs.existsSync(restoreNote) ? (JSON.parse(readText(restoreNote)) as RestoreNote) : undefined;
}

export function writeRestoreNote({ restoreNote }: Places, note: RestoreNote): void {
  replaceFile(restoreNote, JSON.stringify(note));
}

/** For a database with no keyring, or for an SQLite file that is not there. */
export async function refuseUnfinishedRestore(places: Places, db?: Database): Promise<void> {
  const note = readRestoreNote(places);
  const inDatabase = db && (await isBeingRestored(db.sql));
  if (!note && !inDatabase) return;
  const remove = db?.sql.dialect === 'sqlite' || !db ? `${places.database}, if it is there,` : 'Keyward’s tables';
  throw new KeywardError(
    'refused',
    `A restore has not finished, so the database is still empty. Unless it is running, run it again: keyward restore ${note ? shellWord(note.file) : 'FILE'} --data-dir ${shellWord(places.dataDir)}\nTo start empty instead, delete ${remove}${note ? ` and ${places.restoreNote}` : ''}.`,
  );
}

/** The last step of a restore, which whoever opens the installation next makes up for if it was missed. */
export async function recordRestore(store: Store, places: Places): Promise<void> {
  const note = readRestoreNote(places);
  if (await findUnrecordedRestore(store.db.sql))
    await write(store, async (tx) => {
      const details = await findUnrecordedRestore(tx.sql);
      if (!details) return;
      await markRestored(tx.sql, undefined);
      await tx.orm.state.updateMany({ data: { lastBackupAt: new Date(details.madeAt) } });
      tx.record(OPERATOR, { action: 'backup.restore', details });
      await beginPause(tx, details.madeAt, note?.newer);
    });
  if (note) tidyAway(places.restoreNote);
}
