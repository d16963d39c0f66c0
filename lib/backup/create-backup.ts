import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { KeywardError } from '@/lib/base/errors';
import { fileError, renameDurably, sync } from '@/lib/base/files';
import type { Sql } from '@/lib/db/database';
import { migrations } from '@/lib/db/migrate';
import { quoted } from '@/lib/db/sql';
import { tables, type Column, type Table } from '@/lib/db/tables';
import { allow } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { BACKUP_FORMAT, writeLines, type Cell, type Line } from './backup-file';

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

/** A snapshot of one moment, streamed while servers keep writing. The file gets its name only once it is complete. */
export async function createBackup(
  store: Store,
  caller: Caller,
  file: string,
  onProgress?: (done: number, total: number) => void,
): Promise<{ rows: number; bytes: number }> {
  await allow(store, caller, 'backup.create');
  if (fs.existsSync(file))
    throw new KeywardError('conflict', `${file} exists, and a backup never overwrites a file. Choose another name.`);
  const partial = `${file}.${randomBytes(4).toString('hex')}.partial`;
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
    const [counted] = await sql.all<{ total: number }>(
      `SELECT ${saved.map(({ name }) => `(SELECT COUNT(*) FROM "${name}")`).join(' + ')} AS total`,
    );
    yield {
      keywardBackup: BACKUP_FORMAT,
      createdAt: createdAt.toISOString(),
      migration: migrations.at(-1)?.name ?? '',
      tables: described,
    };
    for (const table of saved) {
      for await (const batch of rowsOf(sql, table)) {
        onProgress?.((rows += batch.length), Number(counted?.total));
        yield { table: table.name, rows: batch };
      }
    }
    yield { end: true, rows };
  }

  try {
    await store.db.snapshot((sql) => writeLines(partial, store.masterKey, lines(sql)));
    sync(partial);
    // On record before the file has its name, as a secret's read is before its release.
    await write(store, async (tx) => {
      await tx.orm.state.updateMany({ data: { lastBackupAt: createdAt } });
      tx.record(caller, { action: 'backup.create', details: { rows } });
    });
    renameDurably(partial, file);
    return { rows, bytes: fs.statSync(file).size };
  } catch (error) {
    fs.rmSync(partial, { force: true });
    throw (error as NodeJS.ErrnoException).syscall ? fileError('write', file, error) : error;
  }
}
