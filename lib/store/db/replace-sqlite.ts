import fs from 'node:fs';
import { codeOf, isKeywardError, KeywardError } from '@/lib/base/errors';
import { renameDurably, sync, writeNewFile } from '@/lib/base/files';
import { tidyAway } from '@/lib/base/leftovers';
import { describeCause, isStorageFault } from './errors';
import type { SqliteHandle } from './sqlite-driver';
import { openSqliteFile, useSqlCipher } from './sqlite-file';

const FAMILY = ['', '-wal', '-shm', '-journal'];

export function removeSqliteFiles(file: string): void {
  for (const suffix of FAMILY) fs.rmSync(file + suffix, { force: true });
}

/** Leaving WAL mode folds the log into the file, and SQLite allows it only while no other connection is open. */
function openAlone(file: string, key: string | null): SqliteHandle {
  const handle = openSqliteFile(file, key);
  try {
    handle.pragma('busy_timeout=500');
    handle.pragma('journal_mode=DELETE');
    handle.pragma('locking_mode=EXCLUSIVE');
    return handle.exec('BEGIN EXCLUSIVE; COMMIT');
  } catch (error) {
    handle.close();
    if (!codeOf(error)?.startsWith('SQLITE_BUSY')) throw error;
    throw new KeywardError(
      'conflict',
      `A running server or command has ${file} open. Stop it first; nothing was changed.`,
    );
  }
}

/** The copy has the same key as the original. */
function copyInto(handle: SqliteHandle, target: string): void {
  removeSqliteFiles(target);
  writeNewFile(target, handle.name, '');
  handle.prepare('VACUUM INTO ?').run(target);
}

/** Every table, index and trigger, and the number of rows in each table. */
function inventory(handle: SqliteHandle): string {
  const objects = handle
    .prepare<[], { type: string; name: string }>('SELECT type, name, sql FROM sqlite_master ORDER BY name')
    .all();
  const rows = (table: string): unknown =>
    handle
      .prepare(`SELECT COUNT(*) FROM "${table.replaceAll('"', '""')}"`)
      .pluck()
      .get();
  return JSON.stringify(objects.map((object) => [object, object.type === 'table' && rows(object.name)]));
}

function using<T>(handle: SqliteHandle, work: (handle: SqliteHandle) => T): T {
  try {
    return work(handle);
  } finally {
    handle.close();
  }
}

interface Replacement {
  oldKey: string | null;
  newKey: string;
  keepOriginalAs?: string;
  /** Called once no other process can be using the database, before anything needs the new key. */
  onLocked?: () => void;
  /** Called if the change fails before it takes effect, while the lock is still held. */
  onAbandoned?: () => void;
}

function writeCheckedCopy(original: SqliteHandle, copy: string, { oldKey, newKey, keepOriginalAs }: Replacement): void {
  if (keepOriginalAs) {
    copyInto(original, keepOriginalAs);
    sync(keepOriginalAs);
  }
  copyInto(original, copy);
  using(openAlone(copy, oldKey), (handle) => {
    if (!oldKey) useSqlCipher(handle);
    handle.pragma(`rekey="x'${newKey}'"`);
  });
  const sound = using(
    openSqliteFile(copy, newKey),
    (handle) =>
      handle.pragma('integrity_check', { simple: true }) === 'ok' && inventory(handle) === inventory(original),
  );
  if (!sound)
    throw new KeywardError(
      'refused',
      `The encrypted copy of ${original.name} failed its check. The original is unchanged.`,
    );
  sync(copy);
}

/** The files of a copy that has not taken the database's place. Whoever has the database open knows that none is in the making. */
export function unfinishedCopy(file: string): string[] {
  return FAMILY.map((suffix) => `${file}.next${suffix}`);
}

/** Writes a copy under a new key, checks it, and renames it into place. Until that rename the original is untouched. */
export function replaceSqliteKey(file: string, replacement: Replacement): void {
  const copy = `${file}.next`;
  using(openAlone(file, replacement.oldKey), (original) => {
    try {
      replacement.onLocked?.();
      writeCheckedCopy(original, copy, replacement);
    } catch (cause) {
      tidyAway(...unfinishedCopy(file), ...(replacement.keepOriginalAs ? [replacement.keepOriginalAs] : []));
      replacement.onAbandoned?.();
      if (isKeywardError(cause)) throw cause;
      const megabytes = Math.ceil(((replacement.keepOriginalAs ? 3 : 2) * fs.statSync(file).size) / 1e6);
      const advice = isStorageFault(cause) || codeOf(cause) === 'ENOSPC' ? ` It needs about ${megabytes} MB free.` : '';
      throw new KeywardError(
        'refused',
        `Cannot write a copy of ${file} under the new key: ${describeCause(cause)}.${advice} Nothing was changed.`,
      );
    }
    // Elsewhere the lock is held through the rename. Windows does not rename over an open file.
    if (process.platform === 'win32') original.close();
    renameDurably(copy, file);
  });
}
