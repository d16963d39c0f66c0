import { KeywardError } from '@/lib/base/errors';
import type { Connection, Database, Dialect, Sql } from './database';
import { describeCause } from './errors';
import released from './generated/migrations.json';
import { tableNames } from './sql';
import { tables } from './tables';

export type Migration = { name: string } & Record<Dialect, string>;

export const migrations: readonly Migration[] = released;

const LEDGER = 'keyward_migrations';

/** MySQL's errors for a table, column, index or constraint that is already there, or already gone. */
const ALREADY_DONE = /Code: `(1050|1051|1060|1061|1091|1826)`|errno: 121/;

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
  const unknown = done.find((row) => !known.some((migration) => migration.name === row.name));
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

async function applyPending({ orm, sql }: Connection, known: readonly Migration[]): Promise<void> {
  const pending = await pendingStatements(sql, known);
  await sql.run(
    `CREATE TABLE IF NOT EXISTS ${LEDGER} (name VARCHAR(191) NOT NULL PRIMARY KEY, statements INTEGER NOT NULL)`,
  );
  for (const statement of pending) {
    const { name, index, text } = statement;
    await sql.run(
      `INSERT INTO ${LEDGER} (name, statements) VALUES (?, 0) ${sql.dialect === 'mysql' ? 'ON DUPLICATE KEY UPDATE name = name' : 'ON CONFLICT DO NOTHING'}`,
      [name],
    );
    try {
      await orm.$executeRawUnsafe(text);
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
    await sql.run(`UPDATE ${LEDGER} SET statements = ? WHERE name = ?`, [index + 1, name]);
  }
}

/** Brings the schema up to date, once, however many servers start together. */
export async function migrate(db: Database, known = migrations): Promise<void> {
  if ((await pendingStatements(db.sql, known)).length === 0) return;
  await db.transaction(async (connection) => {
    const { sql } = connection;
    if (sql.dialect === 'postgresql') {
      await sql.run('SET LOCAL lock_timeout = 0');
      await sql.run("SELECT pg_advisory_xact_lock(hashtext('keyward_migrations'))");
    }
    if (sql.dialect !== 'mysql') return applyPending(connection, known);
    const lock = "CONCAT('keyward_', MD5(DATABASE()))";
    while (!Number((await sql.all<{ held: number }>(`SELECT GET_LOCK(${lock}, 5) AS held`))[0]?.held));
    try {
      await applyPending(connection, known);
    } finally {
      await sql.all(`SELECT RELEASE_LOCK(${lock}) AS released`);
    }
  });
}
