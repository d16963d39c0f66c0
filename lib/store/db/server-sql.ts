import type { Orm, Sql, SqlValue } from './database';
import type { ServerDialect } from './database-url';
import { LEDGER } from './ledger';
import { tables } from './tables';

const NAMES = [LEDGER, ...tables.map(({ name }) => name)].join('|');
const TABLE = new RegExp(`\\b(FROM|JOIN|INTO|UPDATE) ("?)(${NAMES})\\2(?!\\w)`, 'g');

/** Tables get their schema's name, because a pooler keeps no search path between statements. */
export function translate(text: string, dialect: ServerDialect, schema: string | undefined): string {
  if (dialect === 'mysql') return text.replaceAll('"', '`');
  let count = 0;
  return text
    .replaceAll('?', () => `$${++count}`)
    .replace(TABLE, (_all, word: string, _quote, table: string) => `${word} "${schema}"."${table}"`);
}

function withNumbers(row: Record<string, unknown>): unknown {
  for (const column in row) {
    const value = row[column];
    if (typeof value === 'bigint') row[column] = Number(value);
    // MariaDB marks text with a binary collation as binary. No table has a column of bytes.
    else if (value instanceof Uint8Array) row[column] = Buffer.from(value).toString();
  }
  return row;
}

/** Plain SQL on PostgreSQL or MySQL, through Prisma, so that it shares the connection of a transaction. */
export function serverSql(orm: Orm, dialect: ServerDialect, schema: string | undefined): Sql {
  return {
    dialect,
    schema,
    async all<Row>(text: string, parameters: readonly SqlValue[] = []) {
      const query = translate(text, dialect, schema);
      return (await orm.$queryRawUnsafe<Record<string, unknown>[]>(query, ...parameters)).map(withNumbers) as Row[];
    },
    run: async (text, parameters = []) => orm.$executeRawUnsafe(translate(text, dialect, schema), ...parameters),
  };
}
