// Plain SQL outside Prisma's transactions. For key checks and reads, Prisma would cost more than the statements do.
import pg from 'pg';
import { ignore } from '@/lib/base/async';
import type { ConnectionPool } from './connection-pool';
import type { Direct, Sql, SqlValue } from './database';
import { numbered } from './server-sql';

const MOST_PREPARED = 300;
const { INT8, TIMESTAMP } = pg.types.builtins;

/** Times are stored in UTC with no zone, and the driver would take them for local ones. */
const types = new pg.TypeOverrides();
types.setTypeParser(INT8, Number);
types.setTypeParser(TIMESTAMP, (text) => new Date(`${text}Z`));
const toParameter = (value: SqlValue): SqlValue => (value instanceof Date ? value.toISOString() : value);

/** A pooler makes up the process id that it gives at the start, and keeps neither a setting nor a prepared statement. */
async function hasOwnSession(client: pg.Client): Promise<boolean> {
  const { rows } = await client.query<{ pid: number }>('SELECT pg_backend_pid() AS pid');
  return rows[0]?.pid === (client as { processID?: number }).processID;
}

/** `settings` are the statements with which a transaction starts. */
export function postgresqlSql(
  pool: ConnectionPool<pg.Client>,
  schema: string,
  settings: string,
): { sql: Sql; direct: Direct } {
  const names = new Map<string, string>();
  const sessions = new WeakMap<pg.Client, boolean>();

  async function isOwn(client: pg.Client): Promise<boolean> {
    const own = sessions.get(client) ?? (await hasOwnSession(client));
    if (own && !sessions.has(client)) await client.query(`SET search_path = "${schema}"`);
    sessions.set(client, own);
    return own;
  }

  function nameOf(text: string): string | undefined {
    if (!names.has(text) && names.size < MOST_PREPARED && text.length <= 8000) names.set(text, `keyward_${names.size}`);
    return names.get(text);
  }

  function sqlOn({ run }: Pick<typeof pool, 'run'>, prepares: boolean): Sql {
    const query = (text: string, parameters: readonly SqlValue[] = []): Promise<pg.QueryResult> =>
      run(async (client) => {
        const own = await isOwn(client);
        const name = own && prepares ? nameOf(text) : undefined;
        // Behind a pooler, only a transaction keeps a search path. If the statement fails, the pool closes the connection.
        const wrapped = !own && run === pool.run;
        if (wrapped) await client.query(`BEGIN; ${settings}`);
        const result = await client.query({ name, text: numbered(text), values: parameters.map(toParameter), types });
        if (wrapped) await client.query('COMMIT');
        return result;
      });
    return {
      dialect: 'postgresql',
      schema,
      all: async <Row>(text: string, parameters?: readonly SqlValue[]) => (await query(text, parameters)).rows as Row[],
      run: async (text, parameters) => (await query(text, parameters)).rowCount ?? 0,
    };
  }

  const direct: Direct = {
    sql: sqlOn(pool, true),
    async transaction(work) {
      const lease = await pool.lease();
      const send = (text: string): Promise<pg.QueryResult> => lease.run((client) => client.query({ text, types }));
      const inside = sqlOn(lease, true);
      // The first statement takes the lock. It has no parameters, so it can share a round trip with the start.
      let next: Pick<Sql, 'all'> = {
        async all<Row>(text: string) {
          next = inside;
          const results = await send(`BEGIN; ${settings}; ${text}`);
          return [results].flat().at(-1)?.rows as Row[];
        },
      };
      try {
        // Before the transaction, whose rollback would take the session's setting back.
        await lease.run(isOwn);
        const result = await work({ ...inside, all: (text, parameters) => next.all(text, parameters) });
        // After a failed statement, PostgreSQL takes a commit for a rollback, with no error.
        if ((await send('COMMIT')).command !== 'COMMIT') throw new Error('the connection’s transaction had failed');
        return result;
      } catch (error) {
        await send('ROLLBACK').catch(ignore);
        throw error;
      } finally {
        lease.end();
      }
    },
  };
  return { sql: sqlOn(pool, false), direct };
}
