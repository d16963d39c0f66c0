import type { Sql } from './database';
import { tableNames } from './sql';

/** The table that counts the statements of each migration that have been run. */
export const LEDGER = 'keyward_migrations';

/** Its comment on PostgreSQL: these tables lie in the schema that was asked for. */
export const SCHEMA_MARK = 'keyward: schema as configured';

/** A line in the ledger that a restore adds first, and removes in the transaction that fills the tables. */
export const RESTORING = 'unfinished restore';

export async function isBeingRestored(sql: Sql): Promise<boolean> {
  if (!(await tableNames(sql)).includes(LEDGER)) return false;
  return (await sql.all(`SELECT name FROM ${LEDGER} WHERE name = ?`, [RESTORING])).length > 0;
}

/** What takes its place in that transaction, until the restore is on record and the installation paused. */
export const RESTORED = 'restored ';

/** The time of the backup, and its rows. */
export async function findUnrecordedRestore(sql: Sql): Promise<{ madeAt: string; rows: number } | undefined> {
  const text = `SELECT name, statements FROM ${LEDGER} WHERE name LIKE ?`;
  const [row] = await sql.all<{ name: string; statements: number }>(text, [`${RESTORED}%`]);
  return row && { madeAt: row.name.slice(RESTORED.length), rows: row.statements };
}

export async function markRestored(sql: Sql, backup: { madeAt: string; rows: number } | undefined): Promise<void> {
  await sql.run(`DELETE FROM ${LEDGER} WHERE name LIKE ?`, [`${RESTORED}%`]);
  if (backup)
    await sql.run(`INSERT INTO ${LEDGER} (name, statements) VALUES (?, ?)`, [RESTORED + backup.madeAt, backup.rows]);
}

export async function markRestoring(sql: Sql, restoring: boolean): Promise<void> {
  await sql.run(`DELETE FROM ${LEDGER} WHERE name = ?`, [RESTORING]);
  if (restoring) await sql.run(`INSERT INTO ${LEDGER} (name, statements) VALUES (?, 0)`, [RESTORING]);
}
