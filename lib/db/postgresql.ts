import { PrismaPg } from '@prisma/adapter-pg';
import type { Database, Patience } from './database';
import { PrismaClient } from './generated/postgresql/client';
import { CONNECT_TIMEOUT, parseDatabaseUrl, QUERY_TIMEOUT, serverDatabase } from './server-database';

/** The URL's options (`sslmode`, `sslrootcert`, `host` for a socket) are those of node-postgres. */
export function openPostgresql(text: string, patience: Patience): Database {
  const url = parseDatabaseUrl(text);
  const adapter = new PrismaPg({
    connectionString: url.href,
    connectionTimeoutMillis: CONNECT_TIMEOUT,
    keepAlive: true,
    application_name: 'keyward',
    // A server that vanishes in a transaction must not hold the state row for ever.
    ...(patience.patient
      ? {}
      : { query_timeout: QUERY_TIMEOUT, lock_timeout: 5_000, idle_in_transaction_session_timeout: 30_000 }),
  });
  const description = `PostgreSQL database ${url.pathname.slice(1)} at ${url.searchParams.get('host') ?? url.host}`;
  return serverDatabase(new PrismaClient({ adapter }), 'postgresql', description, patience);
}
