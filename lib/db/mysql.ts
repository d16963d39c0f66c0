import { PrismaMariaDb } from '@prisma/adapter-mariadb';
import { KeywardError } from '@/lib/base/errors';
import { readBytes } from '@/lib/base/files';
import type { Database, Patience } from './database';
import { PrismaClient } from './generated/mysql/client';
import { CONNECT_TIMEOUT, parseDatabaseUrl, QUERY_TIMEOUT, serverDatabase } from './server-database';

const OPTIONS = ['socket', 'sslmode', 'sslrootcert', 'sslcert', 'sslkey', 'allowPublicKeyRetrieval'];
const SSL_MODES = ['disable', 'no-verify', 'require', 'verify-full'];

/** The same words as for PostgreSQL. A misspelt option is refused: ignoring it could mean connecting without TLS. */
function tlsOptions(
  options: URLSearchParams,
): false | { rejectUnauthorized: boolean; ca?: Buffer; cert?: Buffer; key?: Buffer } {
  const mode =
    options.get('sslmode') ?? (options.has('sslrootcert') || options.has('sslcert') ? 'verify-full' : 'disable');
  if (!SSL_MODES.includes(mode) || [...options.keys()].some((name) => !OPTIONS.includes(name))) {
    const known = `Its options are ${OPTIONS.join(', ')}, and sslmode is one of ${SSL_MODES.join(', ')}.`;
    throw new KeywardError('invalid_input', `database.url has an unknown option. ${known}`);
  }
  const [ca, cert, key] = ['sslrootcert', 'sslcert', 'sslkey'].map((name) => {
    const file = options.get(name);
    return file ? readBytes(file) : undefined;
  });
  return mode !== 'disable' && { rejectUnauthorized: mode !== 'no-verify', ca, cert, key };
}

export function openMysql(text: string, patience: Patience): Database {
  const url = parseDatabaseUrl(text);
  const database = decodeURIComponent(url.pathname.slice(1));
  const socketPath = url.searchParams.get('socket') ?? undefined;
  const adapter = new PrismaMariaDb({
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: Number(url.port || 3306),
    socketPath,
    user: decodeURIComponent(url.username),
    password: decodeURIComponent(url.password),
    database,
    ssl: tlsOptions(url.searchParams),
    allowPublicKeyRetrieval: url.searchParams.get('allowPublicKeyRetrieval') === 'true',
    connectTimeout: CONNECT_TIMEOUT / 2,
    acquireTimeout: CONNECT_TIMEOUT,
    initializationTimeout: CONNECT_TIMEOUT / 2,
    socketTimeout: patience.patient ? 0 : QUERY_TIMEOUT,
    // The driver would otherwise put a statement's parameters in its errors.
    logParam: false,
    initSql: patience.patient ? [] : ['SET SESSION innodb_lock_wait_timeout = 5, wait_timeout = 30'],
  });
  return serverDatabase(
    new PrismaClient({ adapter }),
    'mysql',
    `MySQL database ${database} at ${socketPath ?? url.host}`,
    patience,
  );
}
