import fs from 'node:fs';
import { codeOf, KeywardError } from '@/lib/base/errors';
import { fileError, writeNewFile } from '@/lib/base/files';
import openWithDriver, { type SqliteHandle } from './sqlite-driver';

/** Never call this while the process has the database open: closing any descriptor drops all its POSIX locks. */
export function sqliteFileKind(file: string): 'none' | 'plain' | 'encrypted' {
  if (!fs.statSync(file, { throwIfNoEntry: false })?.size) return 'none';
  const header = Buffer.alloc(16);
  const descriptor = fs.openSync(file, 'r');
  fs.readSync(descriptor, header, 0, 16, 0);
  fs.closeSync(descriptor);
  return header.toString('latin1') === 'SQLite format 3\0' ? 'plain' : 'encrypted';
}

export function useSqlCipher(handle: SqliteHandle): void {
  handle.pragma("cipher='sqlcipher'");
  handle.pragma('legacy=4');
  // The plain driver ignores these pragmas without a word, and would write secrets' names in the clear.
  if (handle.pragma('cipher', { simple: true }) !== 'sqlcipher') {
    throw new KeywardError('refused', 'The installed SQLite driver cannot encrypt. Install Keyward again.');
  }
}

/** Keys a connection and makes it durable. `key` is 64 hex digits, or null for a plain file. */
export function unlockSqlite(handle: SqliteHandle, key: string | null): SqliteHandle {
  try {
    if (key) {
      useSqlCipher(handle);
      handle.pragma(`key="x'${key}'"`);
    }
    handle.pragma('journal_mode=WAL');
    handle.pragma('synchronous=FULL');
    handle.pragma('secure_delete=ON');
    handle.pragma('foreign_keys=ON');
    handle.pragma('temp_store=MEMORY');
    handle.pragma('cache_size=-8000');
    return handle;
  } catch (cause) {
    handle.close();
    if (codeOf(cause) !== 'SQLITE_NOTADB') throw cause;
    throw new KeywardError('does_not_decrypt', 'The database key does not open the database.', { cause });
  }
}

export function openSqliteFile(file: string, key: string | null): SqliteHandle {
  // SQLite would create the file readable by all, and gives its journal files the same mode.
  try {
    if (!fs.existsSync(file)) writeNewFile(file, file, '');
  } catch (cause) {
    if (codeOf(cause) !== 'EEXIST') throw fileError('create', file, cause);
  }
  return unlockSqlite(openWithDriver(file), key);
}
