import { chunks } from '@/lib/base/async';
import { pace } from '@/lib/base/pace';
import type { Sql, SqlValue } from './database';

export function placeholders(count: number): string {
  return Array<string>(count).fill('?').join(', ');
}

/** More would only add statements to prepare. */
export const MOST_UNITED = 16;

const united = new Map<string, string[]>();

/** A constant query, once for each set of parameters. Unlike `OR`, it leaves no database a choice of plans. */
export function repeated(query: string, times: number): string {
  const texts = united.get(query) ?? [];
  united.set(query, texts);
  return (texts[times] ??= Array<string>(times).fill(query).join(' UNION ALL '));
}

export function quoted(names: readonly string[]): string {
  return names.map((name) => `"${name}"`).join(', ');
}

/** The parameter for `LIKE ? ESCAPE '!'` that finds this text anywhere in a column in lower case. */
export function containing(text: string): string {
  return `%${text.toLowerCase().replace(/[!%_]/g, '!$&')}%`;
}

/** Splits rows so that a statement stays under every server's limits on parameters and packet size. */
function statementSized<Row extends readonly SqlValue[]>(rows: readonly Row[]): Row[][] {
  return chunks(rows, 500).flatMap((chunk) => {
    const groups: Row[][] = [];
    let size = Infinity;
    for (const row of chunk) {
      if (size > 1_000_000) {
        groups.push([]);
        size = 0;
      }
      groups.at(-1)?.push(row);
      for (const value of row) size += typeof value === 'string' ? value.length : 8;
    }
    return groups;
  });
}

/** Inserting this many is no long work. */
const FEW_ROWS = 20;

export async function insertRows(
  sql: Sql,
  table: string,
  columns: readonly string[],
  rows: readonly SqlValue[][],
  suffix = '',
): Promise<void> {
  const head = `INSERT INTO "${table}" (${quoted(columns)}) VALUES `;
  const tuple = `(${placeholders(columns.length)})`;
  // SQLite has no round trips to save, and one prepared statement serves every row.
  if (sql.dialect === 'sqlite') {
    const statement = `${head}${tuple} ${suffix}`;
    for (const [at, row] of rows.entries()) {
      await sql.run(statement, row);
      if (at >= FEW_ROWS) await pace(true);
    }
    return;
  }
  for (const group of statementSized(rows))
    await sql.run(`${head}${group.map(() => tuple).join(', ')} ${suffix}`, group.flat());
}

/** Inserts rows of `columns` and then `counts`. Where the id is there already, the counts are added to that row's. */
export function addCounts(
  sql: Sql,
  table: string,
  columns: string[],
  counts: string[],
  rows: SqlValue[][],
): Promise<void> {
  const sums = counts.map((name) =>
    sql.dialect === 'mysql' ? `${name} = ${name} + VALUES(${name})` : `${name} = ${table}.${name} + excluded.${name}`,
  );
  const onConflict = sql.dialect === 'mysql' ? 'ON DUPLICATE KEY UPDATE' : 'ON CONFLICT (id) DO UPDATE SET';
  return insertRows(sql, table, [...columns, ...counts], rows, `${onConflict} ${sums.join(', ')}`);
}

/** Stores `[id, value]` pairs in a column, and the values of `alike` in each of those rows. A row that has gone stays gone. */
export async function updateColumn(
  sql: Sql,
  table: string,
  column: string,
  rows: readonly [string, string][],
  alike: Record<string, SqlValue> = {},
): Promise<void> {
  const update = `UPDATE "${table}" SET ${Object.keys(alike)
    .map((name) => `"${name}" = ?, `)
    .join('')}"${column}" =`;
  const shared = Object.values(alike);
  if (sql.dialect === 'sqlite') {
    const statement = `${update} ? WHERE id = ?`;
    for (const [id, value] of rows) await sql.run(statement, [...shared, value, id]);
    return;
  }
  for (const group of statementSized(rows)) {
    const text = `${update} CASE id ${'WHEN ? THEN ? '.repeat(group.length)}END WHERE id IN (${placeholders(group.length)})`;
    await sql.run(text, [...shared, ...group.flat(), ...group.map(([id]) => id)]);
  }
}

export type Condition = readonly [string, ...SqlValue[]];

/** `expression IN (…)`, which no row meets if there are no values. */
export function among(expression: string, values: readonly SqlValue[]): Condition {
  return values.length > 0 ? [`${expression} IN (${placeholders(values.length)})`, ...values] : ['1 = 0'];
}

export function anyOf(...conditions: Condition[]): Condition {
  const possible = conditions.filter(([text]) => text !== '1 = 0');
  return [
    possible.map(([text]) => `(${text})`).join(' OR ') || '1 = 0',
    ...possible.flatMap(([, ...values]) => values),
  ];
}

/** A `WHERE` clause from the conditions that apply. */
export function where(...conditions: (Condition | false | '' | undefined)[]): [string, SqlValue[]] {
  const present = conditions.filter((condition) => !!condition);
  const text = present.map(([condition]) => `(${condition})`).join(' AND ');
  return [text && `WHERE ${text}`, ([] as SqlValue[]).concat(...present.map((condition) => condition.slice(1)))];
}

export type List = readonly [expression: string, values: readonly SqlValue[]];

function* statementsFor(
  start: string,
  [expression, values]: List,
  others: Condition[],
): Generator<[string, SqlValue[]]> {
  for (const some of chunks(values, 500)) {
    const [conditions, parameters] = where(among(expression, some), ...others);
    yield [`${start} ${conditions}`, parameters];
  }
}

/** A query whose `WHERE` has a list of any length. `start` is all that comes before that. */
export async function selectAmong<Row>(sql: Sql, start: string, list: List, ...others: Condition[]): Promise<Row[]> {
  const slices: Row[][] = [];
  for (const statement of statementsFor(start, list, others)) {
    if (slices.length > 0) await pace(true);
    slices.push(await sql.all<Row>(...statement));
  }
  return ([] as Row[]).concat(...slices);
}

/** The same for a statement that gives no rows. */
export async function runAmong(sql: Sql, start: string, list: List, ...others: Condition[]): Promise<void> {
  for (const statement of statementsFor(start, list, others)) await sql.run(...statement);
}

/** Ends an `INSERT` that leaves a row alone if its id is there already. */
export const unlessThere = ({ dialect }: Sql): string =>
  dialect === 'mysql' ? 'ON DUPLICATE KEY UPDATE id = id' : 'ON CONFLICT (id) DO NOTHING';

/** Stops at `most`, so that it costs the same however large the table is. `rows` is what follows `FROM`. */
export async function countUpTo(sql: Sql, most: number, rows: string, parameters: SqlValue[]): Promise<number> {
  const text = `SELECT COUNT(*) AS found FROM (SELECT 1 AS one FROM ${rows} LIMIT ${most}) matches`;
  return (await sql.all<{ found: number }>(text, parameters))[0]?.found ?? 0;
}

/** For where SQLite, which keeps no statistics here, would choose badly. The other databases choose for themselves. */
export function indexedBy({ dialect }: Sql, index: string): string {
  return dialect === 'sqlite' ? `INDEXED BY ${index}` : '';
}

const NOW = {
  sqlite: "CAST(unixepoch('subsec') * 1000 AS INTEGER)",
  postgresql: 'CAST(EXTRACT(EPOCH FROM clock_timestamp()) * 1000 AS BIGINT)',
  mysql: "TIMESTAMPDIFF(MICROSECOND, '1970-01-01', UTC_TIMESTAMP(3)) DIV 1000",
};

export async function databaseTime(sql: Sql): Promise<number> {
  const [row] = await sql.all<{ now: number }>(`SELECT ${NOW[sql.dialect]} AS "now"`);
  return Number(row?.now);
}

const TABLE_NAMES = {
  sqlite: "SELECT name FROM sqlite_master WHERE type = 'table'",
  postgresql: 'SELECT CAST(table_name AS TEXT) AS name FROM information_schema.tables WHERE table_schema = ?',
  mysql: 'SELECT table_name AS name FROM information_schema.tables WHERE table_schema = DATABASE()',
};

export async function tableNames(sql: Sql): Promise<string[]> {
  const rows = await sql.all<{ name: string }>(TABLE_NAMES[sql.dialect], sql.schema ? [sql.schema] : []);
  return rows.map((row) => row.name);
}
