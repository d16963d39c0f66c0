import fs from 'node:fs';
import { codeOf, KeywardError } from '@/lib/base/errors';
import { renameDurably, sync } from '@/lib/base/files';
import { openSqliteFile, useSqlCipher, type SqliteHandle } from './sqlite-file';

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
  fs.writeFileSync(target, '', { mode: 0o600 });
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
}

/** Writes a copy under a new key, checks it, and renames it into place. Until that rename the original is untouched. */
export function replaceSqliteKey(file: string, { oldKey, newKey, keepOriginalAs, onLocked }: Replacement): void {
  const copy = `${file}.next`;
  using(openAlone(file, oldKey), (original) => {
    onLocked?.();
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
      throw new KeywardError('refused', `The encrypted copy of ${file} failed its check. The original is unchanged.`);
    sync(copy);
    // Elsewhere the lock is held through the rename. Windows does not rename over an open file.
    if (process.platform === 'win32') original.close();
    renameDurably(copy, file);
  });
}
