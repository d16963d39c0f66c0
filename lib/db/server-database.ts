import { oneAtATime } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import {
  transactionLimits,
  type Database,
  type Orm,
  type Patience,
  type PrismaClient,
  type Sql,
  type SqlValue,
} from './database';

type ServerDialect = 'postgresql' | 'mysql';

export const CONNECT_TIMEOUT = 2_000;
export const QUERY_TIMEOUT = 15_000;

function translate(text: string, dialect: ServerDialect): string {
  if (dialect === 'mysql') return text.replaceAll('"', '`');
  let count = 0;
  return text.replaceAll('?', () => `$${++count}`);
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

function sqlOn(orm: Orm, dialect: ServerDialect): Sql {
  return {
    dialect,
    async all<Row>(text: string, parameters: readonly SqlValue[] = []) {
      const rows = await orm.$queryRawUnsafe<Record<string, unknown>[]>(translate(text, dialect), ...parameters);
      return rows.map(withNumbers) as Row[];
    },
    run: async (text, parameters = []) => orm.$executeRawUnsafe(translate(text, dialect), ...parameters),
  };
}

/** The three generated clients have the same models, so the types of the SQLite one stand for all. */
export function serverDatabase(
  generated: unknown,
  dialect: ServerDialect,
  description: string,
  patience: Patience,
): Database {
  const client = generated as PrismaClient;
  const inTurn = oneAtATime();
  // Writers queue on the state row and must then see what the one before has committed.
  const writing = { ...transactionLimits(patience), isolationLevel: 'ReadCommitted' as never };
  const reading = { ...transactionLimits({ patient: true }), isolationLevel: 'RepeatableRead' as never };
  return {
    description,
    orm: client,
    sql: sqlOn(client, dialect),
    transaction: (work) => inTurn(() => client.$transaction((orm) => work({ orm, sql: sqlOn(orm, dialect) }), writing)),
    snapshot: (work) => client.$transaction((orm) => work(sqlOn(orm, dialect)), reading),
    close: () => inTurn(() => client.$disconnect()),
  };
}

/** `URL` refuses a user with no host, which is how a Unix socket is often written. */
export function parseDatabaseUrl(text: string): URL {
  const url = URL.parse(text.replace(/^([a-z]+:\/\/(?:[^/]*@)?)(?=\/)/, '$1localhost'));
  if (url && !url.hash && /^\/[^/@]+$/.test(url.pathname)) return url;
  throw new KeywardError(
    'invalid_input',
    'database.url is not of the form scheme://user:password@host:port/database. Percent-encode signs such as / # ? in the password.',
  );
}
