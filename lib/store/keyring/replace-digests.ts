import type { Sql } from '@/lib/store/db/database';
import { updateColumn } from '@/lib/store/db/sql';
import { tables } from '@/lib/store/db/tables';
import { nextDigest, openSketches, sealSketch } from './digests';
import type { Keyring } from './keyring';

const BATCH = 500;

async function rewrite(sql: Sql, table: string, column: string, next: (stored: string[]) => string[]): Promise<void> {
  const text = `SELECT id, "${column}" AS value FROM "${table}" WHERE id > ? AND "${column}" IS NOT NULL ORDER BY id LIMIT ${BATCH}`;
  for (let after: string | undefined = ''; after !== undefined;) {
    const rows: { id: string; value: string }[] = await sql.all(text, [after]);
    const values = next(rows.map(({ value }) => value));
    await updateColumn(
      sql,
      table,
      column,
      rows.map(({ id }, at) => [id, values[at] ?? '']),
    );
    after = rows[BATCH - 1]?.id;
  }
}

/** Moves every column that the schema marks `@digest` or `@sketch` to a keyring with one more digest key. */
export async function replaceDigests(sql: Sql, before: Keyring, after: Keyring): Promise<void> {
  const digests = (lists: string[]): string[] =>
    lists.map((list) =>
      list
        .split(',')
        .map((digest) => nextDigest(after, digest))
        .join(),
    );
  const sketches = (sealed: string[]): string[] =>
    openSketches(before, sealed).map((sketch) => sealSketch(after, sketch) ?? '');
  for (const { name: table, columns } of tables)
    for (const { name, digest, sketch } of columns)
      if (digest || sketch) await rewrite(sql, table, name, digest ? digests : sketches);
}
