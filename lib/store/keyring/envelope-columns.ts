import type { Sql } from '@/lib/store/db/database';
import { SEALED } from '@/lib/store/db/models';
import { among, updateColumn, where } from '@/lib/store/db/sql';
import { rowContext, secretContext, type VersionPlace } from './seal-value';

export interface EnvelopeColumn {
  table: string;
  column: string;
}

export interface EnvelopeRow {
  id: string;
  keyVersion: number;
  value: string;
  context: string;
}

/** Every column that the Prisma schema marks `@envelope`. */
export const envelopeColumns: readonly EnvelopeColumn[] = Object.values(SEALED);

export const SECRET_VALUES: EnvelopeColumn = SEALED.secretVersion;

const BATCH_ROWS = 200;
const INLINE_BYTES = 8192;
const BATCH_BYTES = 512 * 1024;

interface Fetched extends VersionPlace {
  id: string;
  key_version: number;
  value: string | null;
}

/** The next rows after an id, bounded in number and in bytes. None means that the table is done. */
export async function readEnvelopes(
  sql: Sql,
  { table, column }: EnvelopeColumn,
  afterId: string,
): Promise<EnvelopeRow[]> {
  const isSecret = table === SECRET_VALUES.table;
  const fetched = await sql.all<Fetched>(
    `SELECT id, key_version, ${isSecret ? 'client_id AS "clientId", name, version, template,' : ''}
       CASE WHEN octet_length("${column}") <= ${INLINE_BYTES} THEN "${column}" END AS value
     FROM "${table}" WHERE id > ? ORDER BY id LIMIT ${BATCH_ROWS}`,
    [afterId],
  );
  const rows: EnvelopeRow[] = [];
  let bytes = 0;
  for (const row of fetched) {
    const value =
      row.value ??
      (await sql.all<Fetched>(`SELECT "${column}" AS value FROM "${table}" WHERE id = ?`, [row.id]))[0]?.value;
    if (value === undefined || value === null) continue;
    const context = isSecret ? secretContext(row) : rowContext(table, row.id, column);
    rows.push({ id: row.id, keyVersion: row.key_version, value, context });
    if ((bytes += value.length) > BATCH_BYTES) break;
  }
  const last = fetched.at(-1);
  // Every fetched row was deleted before its value was read, which says nothing about the rows after them.
  return rows.length === 0 && last ? readEnvelopes(sql, { table, column }, last.id) : rows;
}

/** Stores `[id, envelope]` pairs. */
export function storeEnvelopes(
  sql: Sql,
  { table, column }: EnvelopeColumn,
  keyVersion: number,
  rows: readonly [string, string][],
): Promise<void> {
  return updateColumn(sql, table, column, rows, { key_version: keyVersion });
}

export interface Resealed {
  id: string;
  before: string;
  after: string;
}

/**
 * For envelopes that were read outside the write lock. A row that has been written since is left alone: it has newer
 * content, which is under the current key. A secret's version never changes, so those are spared the query.
 */
export async function storeIfUnchanged(
  sql: Sql,
  place: EnvelopeColumn,
  keyVersion: number,
  rows: readonly Resealed[],
): Promise<void> {
  let unchanged = rows;
  if (place.table !== SECRET_VALUES.table && rows.length > 0) {
    const [conditions, parameters] = where(
      among(
        'id',
        rows.map(({ id }) => id),
      ),
    );
    const text = `SELECT id, "${place.column}" AS value FROM "${place.table}" ${conditions}`;
    const stored = new Map((await sql.all<EnvelopeRow>(text, parameters)).map(({ id, value }) => [id, value]));
    unchanged = rows.filter(({ id, before }) => stored.get(id) === before);
  }
  await storeEnvelopes(
    sql,
    place,
    keyVersion,
    unchanged.map(({ id, after }) => [id, after]),
  );
}

export async function countEnvelopes(sql: Sql): Promise<{ table: string; version: number; count: number }[]> {
  // Nearly all rows are under the newest key, and SQLite counts a whole table far quicker than a part of it.
  const counts = envelopeColumns.map(({ table }) => {
    const newest = `(SELECT MAX(key_version) FROM "${table}")`;
    const older = `FROM "${table}" WHERE key_version < ${newest}`;
    return `SELECT '${table}' AS "table", key_version AS version, COUNT(*) AS "count" ${older} GROUP BY key_version
      UNION ALL SELECT '${table}', ${newest}, (SELECT COUNT(*) FROM "${table}") - (SELECT COUNT(*) ${older})`;
  });
  const rows = await sql.all<{ table: string; version: number; count: number }>(counts.join(' UNION ALL '));
  return rows.filter(({ count }) => count > 0);
}

export function sumCounts(counts: readonly { count: number }[]): number {
  return counts.reduce((sum, { count }) => sum + count, 0);
}
