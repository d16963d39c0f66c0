import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { ignore, oneAtATime } from '@/lib/base/async';
import { createConnectionPool, type ConnectionPool } from './connection-pool';
import { deadlinesOf, type Database, type FindTables, type Patience } from './database';
import type { DatabaseUrl } from './database-url';
import { PrismaClient } from './generated/postgresql/client';
import { postgresqlConnector } from './postgresql-connection';
import { chooseSchema } from './postgresql-schema';
import { postgresqlSql } from './postgresql-sql';
import { reach, serverDatabase } from './server-database';

/** As much of the driver's pool as Prisma's adapter uses. The adapter takes only an instance of that class. */
function asDriverPool(pool: ConnectionPool<pg.Client>): pg.Pool {
  const queryOn =
    ({ run }: Pick<typeof pool, 'run'>) =>
    (query: pg.QueryConfig, values: unknown[]) =>
      run((client) => client.query(query, values));
  return Object.assign(new pg.Pool(), {
    query: queryOn(pool),
    async connect() {
      const lease = await pool.lease();
      // Prisma fetches a row's relations all at once, and the driver takes one statement at a time.
      const inTurn = oneAtATime();
      const run: typeof lease.run = (statement) => inTurn(() => lease.run(statement));
      return { query: queryOn({ run }), release: lease.end, on: ignore, removeListener: ignore };
    },
  });
}

export async function openPostgresql(
  database: DatabaseUrl,
  patience: Patience,
  findTables?: FindTables,
): Promise<Database> {
  const { searchParams: options, pathname, host } = database.url;
  const deadlines = deadlinesOf(patience);
  const pool = createConnectionPool(postgresqlConnector(database, deadlines), deadlines.answer);
  const where = `PostgreSQL database ${pathname.slice(1)} at ${options.get('host') ?? host}`;
  const { schema, warnings } = await reach(pool, where, (client) => chooseSchema(client, options, findTables));

  // For the transaction alone, because behind a pooler the next one may get another session.
  const settings = (isolation: string, lock: number, idle: number): string =>
    `SET TRANSACTION ISOLATION LEVEL ${isolation}; SET LOCAL search_path = "${schema}";
     SET LOCAL lock_timeout = ${lock}; SET LOCAL idle_in_transaction_session_timeout = ${idle}`;
  const writing = settings('READ COMMITTED', deadlines.lock, deadlines.idle);
  return serverDatabase(new PrismaClient({ adapter: new PrismaPg(asDriverPool(pool), { schema }) }), patience, {
    dialect: 'postgresql',
    schema,
    description: schema === 'public' ? where : `${where}, schema ${schema}`,
    warnings: [...database.warnings, ...warnings],
    writing: { first: writing },
    ...postgresqlSql(pool, schema, writing),
    reading: { first: settings('REPEATABLE READ', deadlines.lock, deadlines.idleSnapshot) },
    close: pool.close,
  });
}
