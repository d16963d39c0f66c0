import { pace } from '@/lib/base/pace';
import type { Sql, SqlValue } from './database';
import { type Condition, countUpTo, type List, where } from './sql';

interface Scan {
  table: string;
  /** Unique, and so indexed. */
  column: string;
  order: 'ASC' | 'DESC';
  /** It starts past this value. */
  after?: string;
  /** How many rows one statement covers. */
  step: number;
}

/**
 * For a search that no index serves. `find` gets one range of the table after another until it has found `limit` rows,
 * and other requests get their turn between two.
 */
export async function scan<Row>(
  sql: Sql,
  { table, column, order, after, step }: Scan,
  limit: number,
  find: (range: (expression: string) => Condition, room: number) => Promise<Row[]>,
): Promise<Row[]> {
  const [past, upTo] = order === 'ASC' ? ['>', '<='] : ['<', '>='];
  const found: Row[] = [];
  for (let start = after; ; await pace()) {
    const from = (expression: string): Condition =>
      start === undefined ? ['1 = 1'] : [`${expression} ${past} ?`, start];
    const [conditions, parameters] = where(from(column));
    const text = `SELECT ${column} AS edge FROM "${table}" ${conditions} ORDER BY ${column} ${order} LIMIT 1 OFFSET ${step}`;
    const end = (await sql.all<{ edge: string }>(text, parameters))[0]?.edge;
    const range = (expression: string): Condition => {
      const [condition, ...values] = from(expression);
      return end === undefined ? [condition, ...values] : [`${condition} AND ${expression} ${upTo} ?`, ...values, end];
    };
    found.push(...(await find(range, limit - found.length)));
    if (end === undefined || found.length >= limit) return found;
    start = end;
  }
}

const SLICE = 2000;

/** What is in a column of the rows that meet the conditions, each once and in slices. */
export async function* walkColumn(
  sql: Sql,
  table: string,
  column: string,
  ...only: Condition[]
): AsyncGenerator<string[]> {
  for (let after: string | undefined = ''; after !== undefined; await pace()) {
    const [conditions, parameters] = where([`${column} > ?`, after], ...only);
    const text = `SELECT DISTINCT ${column} AS cell FROM ${table} ${conditions} ORDER BY ${column} LIMIT ${SLICE}`;
    const cells: string[] = (await sql.all<{ cell: string }>(text, parameters)).map(({ cell }) => cell);
    yield cells;
    after = cells[SLICE - 1];
  }
}

/** A long list without the values that a column lacks, if reading that column is less work than asking for each. */
export async function withoutAbsent(sql: Sql, table: string, [column, values]: List): Promise<List> {
  const most = Math.floor(values.length / 2);
  if (values.length <= SLICE || (await countUpTo(sql, most, table, [])) === most) return [column, values];
  const present = new Set<SqlValue>();
  for await (const cells of walkColumn(sql, table, column)) for (const cell of cells) present.add(cell);
  return [column, values.filter((value) => present.has(value))];
}
