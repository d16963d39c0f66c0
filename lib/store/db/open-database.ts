import { setFlagsFromString } from 'node:v8';
import type { Database, DatabaseLocation, Patience } from './database';
import { parseDatabaseUrl } from './database-url';

/** Loads only the driver and the Prisma client that this location needs. */
export async function openDatabase(location: DatabaseLocation, patience: Patience): Promise<Database> {
  // Prisma plans queries in WebAssembly and keeps the plans. Optimising that code costs 65 MB and seconds, for no gain.
  setFlagsFromString('--wasm-tiering-budget=2000000000');
  if ('file' in location) return (await import('./sqlite')).openSqlite(location.file, location.key, patience);
  const url = parseDatabaseUrl(location.url);
  return url.dialect === 'mysql'
    ? (await import('./mysql')).openMysql(url, patience)
    : (await import('./postgresql')).openPostgresql(url, patience, location.findTables);
}
