import net from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { PrismaMariaDb } from '@prisma/adapter-mariadb';
import { createConnection, type Connection, type ConnectionConfig, type Pool, type QueryOptions } from 'mariadb';
import { ignore } from '@/lib/base/async';
import { SECOND } from '@/lib/base/time';
import { bareHost } from '@/lib/base/url';
import { certificatesOf } from './certificates';
import { createConnectionPool, type ConnectionPool, type Wire } from './connection-pool';
import { deadlinesOf, type Database, type Patience } from './database';
import type { DatabaseUrl } from './database-url';
import { PrismaClient } from './generated/mysql/client';
import { reach, serverDatabase } from './server-database';

const STATUS_IN_TRANSACTION = 1;

const seconds = (milliseconds: number): number => Math.ceil(milliseconds / SECOND);

/** The same words as for PostgreSQL. */
function tlsOptions(options: URLSearchParams, host: string): ConnectionOptions | false {
  const files = certificatesOf(options);
  const mode = options.get('sslmode') ?? (options.has('sslrootcert') || files.cert ? 'verify-full' : 'disable');
  // The driver names no host to TLS, which would then check the certificate against `localhost`.
  const name = { host, servername: net.isIP(host) ? undefined : host };
  return mode !== 'disable' && { ...files, ...name, rejectUnauthorized: mode !== 'no-verify' };
}

/** On a socket of its own, because the driver can end a busy connection only by opening another. */
async function connect(
  config: ConnectionConfig,
  to: net.NetConnectOpts,
  onLost: () => void,
): Promise<Wire<Connection>> {
  const socket = net.connect({ ...to, noDelay: true, keepAlive: true }).on('close', onLost);
  const driver = await createConnection({ ...config, stream: (use) => use(undefined, socket) }).catch(
    (error: unknown) => {
      socket.destroy();
      throw error;
    },
  );
  driver.on('error', onLost);
  return {
    driver,
    inTransaction: () => ((driver.info?.status ?? STATUS_IN_TRANSACTION) & STATUS_IN_TRANSACTION) !== 0,
    sayGoodbye: () => driver.end(),
    cut: () => void socket.destroy(),
  };
}

/** As much of the driver's pool as Prisma's adapter uses. */
function asDriverPool(pool: ConnectionPool<Connection>): Pool {
  const statementsOn = ({ run }: Pick<typeof pool, 'run'>): object => ({
    query: (query: QueryOptions, values: unknown) => run((connection) => connection.query(query, values)),
    execute: (query: QueryOptions, values: unknown) => run((connection) => connection.execute(query, values)),
  });
  async function getConnection(): Promise<object> {
    const lease = await pool.lease();
    return { ...statementsOn(lease), release: lease.end, on: ignore, off: ignore };
  }
  return { ...statementsOn(pool), getConnection } as unknown as Pool;
}

export async function openMysql({ url, warnings, connectTimeout }: DatabaseUrl, patience: Patience): Promise<Database> {
  const deadlines = deadlinesOf(patience);
  const host = bareHost(url);
  const port = Number(url.port || 3306);
  const path = url.searchParams.get('socket');
  const config: ConnectionConfig = {
    host,
    user: decodeURIComponent(url.username),
    password: decodeURIComponent(url.password),
    database: decodeURIComponent(url.pathname.slice(1)),
    ssl: tlsOptions(url.searchParams, host),
    allowPublicKeyRetrieval: url.searchParams.get('allowPublicKeyRetrieval') === 'true',
    connectTimeout: connectTimeout ?? deadlines.connect,
    prepareCacheLength: 0,
    // The driver would otherwise put a statement's parameters in its errors.
    logParam: false,
    // With ANSI_QUOTES a name stands in double quotes, as on the other databases.
    initSql: `SET SESSION innodb_lock_wait_timeout = ${seconds(deadlines.lock)}, wait_timeout = ${seconds(deadlines.idle)},
      sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'ANSI_QUOTES')`,
  };
  const pool = createConnectionPool(
    (onLost) => connect(config, path ? { path } : { host, port }, onLost),
    deadlines.answer,
  );
  const description = `MySQL database ${config.database} at ${path ?? url.host}`;
  await reach(pool, description, (connection) => connection.ping());
  const allowIdling = (milliseconds: number): string => `SET SESSION wait_timeout = ${seconds(milliseconds)}`;
  return serverDatabase(new PrismaClient({ adapter: new PrismaMariaDb(asDriverPool(pool)) }), patience, {
    dialect: 'mysql',
    description,
    warnings,
    writing: { isolationLevel: 'ReadCommitted' },
    reading: {
      isolationLevel: 'RepeatableRead',
      first: allowIdling(deadlines.idleSnapshot),
      last: allowIdling(deadlines.idle),
    },
    close: pool.close,
  });
}
