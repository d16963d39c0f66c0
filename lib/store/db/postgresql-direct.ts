// For key checks and reads. Prisma would cost more than these statements do.
import pg from 'pg';
import { ignore } from '@/lib/base/async';
import type { ConnectionPool } from './connection-pool';
import type { Direct, Sql, SqlValue } from './database';
import { translate } from './server-sql';

const MOST_PREPARED = 300;
const { INT8, TIMESTAMP } = pg.types.builtins;

/** Times are stored in UTC with no zone, and the driver would take them for local ones. */
const types = new pg.TypeOverrides();
types.setTypeParser(INT8, Number);
types.setTypeParser(TIMESTAMP, (text) => new Date(`${text}Z`));
const toParameter = (value: SqlValue): SqlValue => (value instanceof Date ? value.toISOString() : value);

const hasOwnSession = new WeakMap<pg.Client, boolean>();

/** A pooler makes up the process id that it gives at the start, and keeps no prepared statement for its client. */
async function keepsStatements(client: pg.Client): Promise<boolean> {
  const { rows } = await client.query<{ pid: number }>('SELECT pg_backend_pid() AS pid');
  const own = rows[0]?.pid === (client as { processID?: number }).processID;
  hasOwnSession.set(client, own);
  return own;
}

/** `settings` are the statements with which a transaction starts. */
export function directPostgresql(pool: ConnectionPool<pg.Client>, schema: string, settings: string): Direct {
  const statements = new Map<string, { name?: string; text: string }>();
  function statementOf(written: string): { name?: string; text: string } {
    const known = statements.get(written);
    if (known) return known;
    const text = translate(written, 'postgresql', schema);
    if (statements.size >= MOST_PREPARED || text.length > 8000) return { text };
    const statement = { name: `keyward_${statements.size}`, text };
    statements.set(written, statement);
    return statement;
  }

  function sqlOn({ run }: Pick<typeof pool, 'run'>): Sql {
    const query = (written: string, parameters: readonly SqlValue[] = []): Promise<pg.QueryResult> =>
      run(async (client) => {
        const { name, text } = statementOf(written);
        const named = hasOwnSession.get(client) ?? (await keepsStatements(client));
        return client.query({ name: named ? name : undefined, text, values: parameters.map(toParameter), types });
      });
    return {
      dialect: 'postgresql',
      schema,
      all: async <Row>(text: string, parameters?: readonly SqlValue[]) => (await query(text, parameters)).rows as Row[],
      run: async (text, parameters) => (await query(text, parameters)).rowCount ?? 0,
    };
  }

  return {
    sql: sqlOn(pool),
    async transaction(work) {
      const lease = await pool.lease();
      const send = (text: string): Promise<pg.QueryResult> => lease.run((client) => client.query({ text, types }));
      const inside = sqlOn(lease);
      // The first statement takes the lock. It has no parameters, so it can share a round trip with the start.
      let next: Pick<Sql, 'all'> = {
        async all<Row>(text: string) {
          next = inside;
          const results = await send(`BEGIN; ${settings}; ${translate(text, 'postgresql', schema)}`);
          return [results].flat().at(-1)?.rows as Row[];
        },
      };
      try {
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
}
