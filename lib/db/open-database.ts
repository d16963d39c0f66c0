import { KeywardError } from '@/lib/base/errors';
import type { Database, DatabaseLocation, Patience } from './database';
import { describeCause } from './errors';

/** Loads only the driver and the Prisma client that this location needs. */
export async function openDatabase(location: DatabaseLocation, patience: Patience): Promise<Database> {
  if ('file' in location) return (await import('./sqlite')).openSqlite(location.file, location.key, patience);
  const db = location.url.startsWith('mysql:')
    ? (await import('./mysql')).openMysql(location.url, patience)
    : (await import('./postgresql')).openPostgresql(location.url, patience);
  try {
    await db.sql.all('SELECT 1 AS one');
    return db;
  } catch (cause) {
    await db.close();
    const message = `Cannot reach ${db.description}: ${describeCause(cause)}. Check database.url and that the server runs.`;
    throw new KeywardError('unavailable', message, { cause });
  }
}
