import fs from 'node:fs';
import path from 'node:path';
import { codeOf, KeywardError } from '@/lib/base/errors';
import { fileError, renameDurably } from '@/lib/base/files';
import { findLeftovers, temporaryName, tidyAway } from '@/lib/base/leftovers';
import type { Sql } from '@/lib/store/db/database';
import { describeCause } from '@/lib/store/db/errors';
import { migrations } from '@/lib/store/db/migrate';
import { quoted } from '@/lib/store/db/sql';
import { tables, type Column, type Table } from '@/lib/store/db/tables';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { BACKUP_FORMAT, isPartOfBackup, writeLines, type Cell, type Line } from './backup-file';
import { noteUnrecordedBackup, recordBackup, type MadeBackup } from './unrecorded-backups';

const saved = tables.filter((table) => !table.local);

function toCell(value: unknown, { type }: Column): Cell {
  if (value === null || type === 'String') return value as Cell;
  return type === 'Boolean' ? Boolean(value) : Number(value);
}

async function* rowsOf(sql: Sql, { name, columns }: Table): AsyncGenerator<Cell[][]> {
  const key = columns.find((column) => column.primary)?.name ?? 'id';
  // An envelope can be a third of a megabyte.
  const limit = columns.some((column) => column.envelope) ? 100 : 1000;
  for (let after: Cell[] = []; ;) {
    const rows: Record<string, Cell>[] = await sql.all(
      `SELECT ${quoted(columns.map((column) => column.name))} FROM "${name}" ${after.length > 0 ? `WHERE "${key}" > ?` : ''} ORDER BY "${key}" LIMIT ${limit}`,
      after,
    );
    if (rows.length === 0) return;
    yield rows.map((row) => columns.map((column) => toCell(row[column.name], column)));
    after = [rows.at(-1)?.[key] ?? null];
  }
}

export interface BackupResult {
  rows: number;
  bytes: number;
  /** False if its event has to wait until the database can be written. */
  recorded: boolean;
}

interface Options {
  /** Not for a server: the total takes one long query, in which SQLite keeps the thread. */
  onProgress?: (done: number, total: number) => void;
  /** It may throw to stop the backup. */
  onBatch?: () => void;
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

async function countRows(sql: Sql): Promise<number> {
  // Counting the events would take long, and their numbers have no gaps.
  const countOf = ({ name }: Table): string =>
    `(SELECT ${name === 'audit_events' ? 'COALESCE(MAX(seq) - MIN(seq) + 1, 0)' : 'COUNT(*)'} FROM "${name}")`;
  const [counted] = await sql.all<{ total: number }>(`SELECT ${saved.map(countOf).join(' + ')} AS total`);
  return Number(counted?.total);
}

/** A snapshot of one moment, streamed while servers keep writing. The file gets its name only once it is complete. */
export async function createBackup(
  store: Store,
  caller: Caller,
  file: string,
  { onProgress, onBatch, unwritable, approve }: Options = {},
): Promise<BackupResult> {
  await allow(store, caller, 'backup.create');
  if (fs.existsSync(file))
    throw new KeywardError('conflict', `${file} exists, and a backup never overwrites a file. Choose another name.`);
  const isOurs = (name: string, leftover: string): boolean => name === path.basename(file) || isPartOfBackup(leftover);
  tidyAway(...findLeftovers(path.dirname(file), 'partial', isOurs));
  const partial = temporaryName(file, 'partial');
  try {
    fs.writeFileSync(partial, '', { mode: 0o600, flag: 'wx' });
  } catch (cause) {
    throw fileError('write', file, cause);
  }
  const createdAt = new Date();
  let rows = 0;

  async function* lines(sql: Sql): AsyncGenerator<Line> {
    const described = saved.map(({ name, columns }) => ({
      name,
      columns: columns.map((column) => ({ name: column.name, type: column.type })),
    }));
    const total = onProgress ? await countRows(sql) : 0;
    yield {
      keywardBackup: BACKUP_FORMAT,
      createdAt: createdAt.toISOString(),
      migration: migrations.at(-1)?.name ?? '',
      tables: described,
    };
    for (const table of saved) {
      for await (const batch of rowsOf(sql, table)) {
        rows += batch.length;
        onBatch?.();
        onProgress?.(rows, total);
        yield { table: table.name, rows: batch };
      }
    }
    yield { end: true, rows };
  }

  try {
    await store.db.snapshot((sql) => writeLines(partial, store.masterKey, lines(sql)));
    const name = (await approve?.(partial)) ?? file;
    // On record before the file has its name, as a secret's read is before its release.
    const recorded = await recordOrNote(store, caller, { createdAt, rows }, unwritable);
    renameDurably(partial, name);
    return { rows, bytes: fs.statSync(name).size, recorded };
  } catch (error) {
    fs.rmSync(partial, { force: true });
    throw /^(open|write|fsync|rename|close)$/.test((error as NodeJS.ErrnoException).syscall ?? '') &&
      !/^(EPIPE|ECONN)/.test(codeOf(error) ?? '')
      ? fileError('write', file, error)
      : error;
  }
}
