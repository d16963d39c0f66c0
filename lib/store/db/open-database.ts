import type { Database, DatabaseLocation, Patience } from './database';
import { parseDatabaseUrl } from './database-url';

/** Loads only the driver and the Prisma client that this location needs. */
export async function openDatabase(location: DatabaseLocation, patience: Patience): Promise<Database> {
  if ('file' in location) return (await import('./sqlite')).openSqlite(location.file, location.key, patience);
  const url = parseDatabaseUrl(location.url);
  return url.dialect === 'mysql'
    ? (await import('./mysql')).openMysql(url, patience)
    : (await import('./postgresql')).openPostgresql(url, patience);
}
