// The migrations take longer than most tests. So they run once, and each test gets a copy of their tables.
import fs from 'node:fs';
import mariadb from 'mariadb';
import { LEDGER } from '@/lib/store/db/ledger';
import { migrate } from '@/lib/store/db/migrate';
import { openDatabase } from '@/lib/store/db/open-database';
import { cleanUp } from './clean-up';
import { dialect, newLocation } from './databases';

const variable = (kind) => `TEST_${kind.toUpperCase()}_ORIGINAL`;
const nameOf = ({ url }) => new URL(url).pathname.slice(1);

/** Vitest's global set-up, for the project of one database. */
export default async function migrateOnce({ name: kind }) {
  const location = await newLocation(kind);
  const db = await openDatabase(location, { patient: true });
  await migrate(db).finally(() => db.close());
  process.env[variable(kind)] = location.file ?? nameOf(location);
  return cleanUp;
}

async function copyMysqlTables(original, location) {
  const { hostname: host, port, username, password } = new URL(location.url);
  const login = { user: decodeURIComponent(username), password: decodeURIComponent(password) };
  const db = await mariadb.createConnection({ host, port, ...login, database: nameOf(location), rowsAsArray: true });
  try {
    await db.query('SET foreign_key_checks = 0');
    for (const [table] of await db.query(`SHOW TABLES FROM ${original}`))
      await db.query((await db.query(`SHOW CREATE TABLE ${original}.\`${table}\``))[0][1]);
    await db.query(`INSERT INTO ${LEDGER} SELECT * FROM ${original}.${LEDGER}`);
  } finally {
    await db.end();
  }
}

/** Like `newLocation`, with Keyward's tables, which are empty. */
export async function migratedLocation() {
  const original = process.env[variable(dialect)];
  const location = await newLocation(dialect, dialect === 'postgresql' ? `TEMPLATE ${original}` : '');
  if (dialect === 'sqlite') fs.copyFileSync(original, location.file);
  if (dialect === 'mysql') await copyMysqlTables(original, location);
  return location;
}
