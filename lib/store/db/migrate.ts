import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { KeywardError } from '@/lib/base/errors';
import { reached } from '@/lib/base/points';
import type { Connection, Database, Dialect, Sql } from './database';
import { describeCause } from './errors';
import released from './generated/migrations.json';
import { LEDGER, RESTORED, RESTORING, SCHEMA_MARK } from './ledger';
import { tableNames } from './sql';
import { tables } from './tables';

export type Migration = { name: string } & Record<Dialect, string>;

export const migrations: readonly Migration[] = released;

/** MySQL's errors for a table, column, index or constraint that is already there, or already gone. */
const ALREADY_DONE = /Code: `(1050|1051|1060|1061|1091|1826)`|errno: 121/;

/** Prisma's SQL begins with it. It needs a right on the whole database even if the schema exists, so it is left out. */
const CREATE_PUBLIC = 'CREATE SCHEMA IF NOT EXISTS "public"';

function statementsOf(script: string): string[] {
  return script
    .replace(/^--.*$/gm, '')
    .split(/;\s*$/m)
    .map((statement) => statement.trim())
    .filter(Boolean);
}

/** The statements still to run. Refuses a database that a newer Keyward, or another program, has written. */
export async function pendingStatements(
  sql: Sql,
  known = migrations,
): Promise<{ name: string; index: number; text: string }[]> {
  const present = await tableNames(sql);
  const clash = tables.find((table) => present.includes(table.name));
  if (clash && !present.includes(LEDGER)) {
    throw new KeywardError(
      'refused',
      `The database has a table "${clash.name}" that Keyward did not make. Give Keyward a database of its own.`,
    );
  }
  const done = present.includes(LEDGER)
    ? await sql.all<{ name: string; statements: number }>(`SELECT name, statements FROM ${LEDGER}`)
    : [];
  const isMark = (name: string): boolean => name === RESTORING || name.startsWith(RESTORED);
  const unknown = done.find(({ name }) => !isMark(name) && !known.some((migration) => migration.name === name));
  if (unknown) {
    throw new KeywardError(
      'refused',
      `The database was written by a newer Keyward (migration ${unknown.name}). Upgrade Keyward; nothing was changed.`,
    );
  }
  return known.flatMap(({ name, [sql.dialect]: script }) =>
    statementsOf(script)
      .map((text, index) => ({ name, index, text }))
      .slice(done.find((row) => row.name === name)?.statements ?? 0),
  );
}

/** The last migration of a database that needs more of them. Nothing if one is half done, as it can be on MySQL. */
export async function formatToUpgrade(sql: Sql): Promise<string | undefined> {
  const [next] = await pendingStatements(sql);
  if (!next || (await sql.all(`SELECT name FROM ${LEDGER} WHERE name = ?`, [next.name])).length > 0) return undefined;
  return migrations[migrations.findIndex(({ name }) => name === next.name) - 1]?.name;
}

async function createLedger({ orm, sql }: Connection): Promise<void> {
  if ((await tableNames(sql)).includes(LEDGER)) return;
  if (sql.schema && (await sql.all('SELECT 1 AS one FROM pg_namespace WHERE nspname = ?', [sql.schema])).length === 0)
    await orm.$executeRawUnsafe(`CREATE SCHEMA "${sql.schema}"`);
  const table = sql.schema ? `"${sql.schema}".${LEDGER}` : LEDGER;
  await orm.$executeRawUnsafe(
    `CREATE TABLE ${table} (name VARCHAR(191) NOT NULL PRIMARY KEY, statements INTEGER NOT NULL)`,
  );
  if (sql.schema) await orm.$executeRawUnsafe(`COMMENT ON TABLE ${table} IS '${SCHEMA_MARK}'`);
}

function mayNotCreate({ description, sql: { schema } }: Database, cause: unknown): KeywardError {
  const grant = schema
    ? `CREATE SCHEMA IF NOT EXISTS "${schema}"; GRANT USAGE, CREATE ON SCHEMA "${schema}" TO the_user;`
    : 'GRANT ALL ON the_database.* TO the_user;';
  return new KeywardError(
    'refused',
    `The user in database.url may not create or change tables in the ${description} (${describeCause(cause)}). As the database’s owner, run: ${grant}`,
    { cause },
  );
}

async function applyPending(connection: Connection, known: readonly Migration[]): Promise<void> {
  const { orm, sql } = connection;
  const pending = await pendingStatements(sql, known);
  await createLedger(connection);
  for (const statement of pending) {
    const { name, index, text } = statement;
    await sql.run(
      `INSERT INTO ${LEDGER} (name, statements) VALUES (?, 0) ${sql.dialect === 'mysql' ? 'ON DUPLICATE KEY UPDATE name = name' : 'ON CONFLICT DO NOTHING'}`,
      [name],
    );
    try {
      if (text !== CREATE_PUBLIC) await orm.$executeRawUnsafe(text);
    } catch (error) {
      // MySQL commits each DDL statement, so a crash can fall between one and its line in the ledger.
      const interrupted =
        sql.dialect === 'mysql' && statement === pending[0] && ALREADY_DONE.test((error as Error).message);
      if (!interrupted)
        throw new KeywardError(
          'refused',
          `Migration ${name} failed: ${describeCause(error)}. It goes on at the next start.`,
          { cause: error },
        );
    }
    reached('migration: statement run');
    await sql.run(`UPDATE ${LEDGER} SET statements = ? WHERE name = ?`, [index + 1, name]);
  }
}

/** Runs `work` under the lock that every release takes to migrate. It asks again and again, so no answer is ever late. */
async function alone(sql: Sql, work: () => Promise<void>): Promise<void> {
  const acquire = async (lock: string, parameters: string[] = []): Promise<void> => {
    while (!Number((await sql.all<{ held: number }>(`SELECT ${lock} AS held`, parameters))[0]?.held)) await sleep(100);
  };
  if (sql.dialect === 'postgresql') await acquire("pg_try_advisory_xact_lock(hashtext('keyward_migrations'))");
  if (sql.dialect !== 'mysql') return work();
  // The hash only keeps the name short. It is made here because MySQL 9.6 has no function for it.
  const [database] = await sql.all<{ name: string }>('SELECT DATABASE() AS name');
  const name = `keyward_${createHash('md5')
    .update(database?.name ?? '')
    .digest('hex')}`;
  await acquire('GET_LOCK(?, 0)', [name]);
  try {
    await work();
  } finally {
    await sql.all('SELECT RELEASE_LOCK(?) AS released', [name]);
  }
}

/** Brings the schema up to date, once, however many servers start together. `first` runs under the same lock. */
export async function migrate(db: Database, known = migrations, first?: (sql: Sql) => Promise<void>): Promise<void> {
  if ((await pendingStatements(db.sql, known)).length === 0) return;
  try {
    await db.transaction(
      (connection) =>
        alone(connection.sql, async () => {
          await first?.(connection.sql);
          await applyPending(connection, known);
        }),
      { patient: true },
    );
  } catch (error) {
    throw /permission denied|must be owner|command denied/.test(describeCause(error)) ? mayNotCreate(db, error) : error;
  }
}
