import type { Orm, Sql, SqlValue } from './database';
import type { ServerDialect } from './database-url';

/** PostgreSQL numbers its parameters. */
export const numbered = (text: string): string => text.split('?').reduce((done, rest, at) => `${done}$${at}${rest}`);

function withNumbers(row: Record<string, unknown>): unknown {
  for (const column in row) {
    const value = row[column];
    if (typeof value === 'bigint') row[column] = Number(value);
    // MariaDB marks text with a binary collation as binary. No table has a column of bytes.
    else if (value instanceof Uint8Array) row[column] = Buffer.from(value).toString();
  }
  return row;
}

/** Plain SQL through Prisma, so that it shares the connection of a transaction. */
export function serverSql(orm: Orm, dialect: ServerDialect, schema: string | undefined): Sql {
  const sent = dialect === 'postgresql' ? numbered : String;
  return {
    dialect,
    schema,
    async all<Row>(text: string, parameters: readonly SqlValue[] = []) {
      return (await orm.$queryRawUnsafe<Record<string, unknown>[]>(sent(text), ...parameters)).map(
        withNumbers,
      ) as Row[];
    },
    run: async (text, parameters = []) => orm.$executeRawUnsafe(sent(text), ...parameters),
  };
}
