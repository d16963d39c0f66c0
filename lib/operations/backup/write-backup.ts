import fs from 'node:fs';
import path from 'node:path';
import { codeOf, KeywardError } from '@/lib/base/errors';
import { fileError, renameDurably, writeNewFile } from '@/lib/base/files';
import { findLeftovers, temporaryName, tidyAway } from '@/lib/base/leftovers';
import type { Sql } from '@/lib/store/db/database';
import { quoted } from '@/lib/store/db/sql';
import type { Column } from '@/lib/store/db/tables';
import type { Store } from '@/lib/store/store';
import { BACKUP_FORMAT, isPartOfBackup, writeLines, type Cell, type Line } from './backup-file';
import type { MadeBackup } from './unrecorded-backups';

interface SavedTable {
  name: string;
  columns: Pick<Column, 'name' | 'type' | 'primary' | 'envelope'>[];
}

/** The tables that a backup has, as they are after a migration. */
export interface Format {
  migration: string;
  tables: readonly SavedTable[];
}

export interface Watching {
  /** Not for a server: the total takes one long query, in which SQLite keeps the thread. */
  onProgress?: (done: number, total: number) => void;
  /** It may throw to stop the backup. */
  onBatch?: () => void;
}

interface Request extends Watching {
  format: Format;
  snapshot: (work: (sql: Sql) => Promise<void>) => Promise<void>;
  /** Gets the complete file before that has a name, and returns the name. If it throws, there is no backup. */
  approve: (partial: string, made: MadeBackup) => Promise<string>;
}

function toCell(value: unknown, type: string): Cell {
  if (value === null || type === 'String') return value as Cell;
  return type === 'Boolean' ? Boolean(value) : Number(value);
}

async function* rowsOf(sql: Sql, { name, columns }: SavedTable): AsyncGenerator<Cell[][]> {
  const key = columns.find((column) => column.primary)?.name ?? 'id';
  // An envelope can be a third of a megabyte.
  const limit = columns.some((column) => column.envelope) ? 100 : 1000;
  for (let after: Cell[] = []; ;) {
    const rows: Record<string, Cell>[] = await sql.all(
      `SELECT ${quoted(columns.map((column) => column.name))} FROM "${name}" ${after.length > 0 ? `WHERE "${key}" > ?` : ''} ORDER BY "${key}" LIMIT ${limit}`,
      after,
    );
    if (rows.length === 0) return;
    yield rows.map((row) => columns.map((column) => toCell(row[column.name], column.type)));
    after = [rows.at(-1)?.[key] ?? null];
  }
}

async function countRows(sql: Sql, { tables }: Format): Promise<number> {
  // Counting the events would take long, and their numbers have no gaps.
  const countOf = ({ name }: SavedTable): string =>
    `(SELECT ${name === 'audit_events' ? 'COALESCE(MAX(seq) - MIN(seq) + 1, 0)' : 'COUNT(*)'} FROM "${name}")`;
  const [counted] = await sql.all<{ total: number }>(`SELECT ${tables.map(countOf).join(' + ')} AS total`);
  return Number(counted?.total);
}

function beginFile(file: string): string {
  if (fs.existsSync(file))
    throw new KeywardError('conflict', `${file} exists, and a backup never overwrites a file. Choose another name.`);
  const isOurs = (name: string, leftover: string): boolean => name === path.basename(file) || isPartOfBackup(leftover);
  tidyAway(...findLeftovers(path.dirname(file), 'partial', isOurs));
  const partial = temporaryName(file, 'partial');
  try {
    writeNewFile(partial, file, '');
    return partial;
  } catch (cause) {
    throw fileError('write', file, cause);
  }
}

/** A snapshot of one moment, streamed. The file gets its name only once it is complete. */
export async function writeBackup(
  { masterKey, site, config }: Pick<Store, 'masterKey' | 'site' | 'config'>,
  file: string,
  { format, snapshot, approve, onProgress, onBatch }: Request,
): Promise<{ file: string; rows: number; bytes: number }> {
  const partial = beginFile(file);
  const createdAt = new Date();
  let rows = 0;

  async function* lines(sql: Sql): AsyncGenerator<Line> {
    const total = onProgress ? await countRows(sql, format) : 0;
    yield {
      keywardBackup: BACKUP_FORMAT,
      createdAt: createdAt.toISOString(),
      migration: format.migration,
      tables: format.tables.map(({ name, columns }) => ({
        name,
        columns: columns.map((column) => ({ name: column.name, type: column.type })),
      })),
      origin: { dataDir: site.dataDir, configFile: site.configFile },
      settings: config.backupFields,
    };
    for (const table of format.tables) {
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
    await snapshot((sql) => writeLines(partial, masterKey, lines(sql)));
    const name = await approve(partial, { createdAt, rows });
    renameDurably(partial, name);
    return { file: name, rows, bytes: fs.statSync(name).size };
  } catch (error) {
    fs.rmSync(partial, { force: true });
    throw /^(open|write|fsync|rename|close)$/.test((error as NodeJS.ErrnoException).syscall ?? '') &&
      !/^(EPIPE|ECONN)/.test(codeOf(error) ?? '')
      ? fileError('write', file, error)
      : error;
  }
}
