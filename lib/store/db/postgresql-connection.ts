import type { EventEmitter } from 'node:events';
import type { ConnectionOptions } from 'node:tls';
import pg from 'pg';
import { parse } from 'pg-connection-string';
import { codeOf, KeywardError } from '@/lib/base/errors';
import { certificatesOf } from './certificates';
import type { Wire } from './connection-pool';
import type { Deadlines } from './database';
import type { DatabaseUrl } from './database-url';

type Tls = ConnectionOptions | false | undefined;

/** `sslmode` means what it does in node-postgres: unless it says `disable` or `no-verify`, everything is verified. */
function tlsOptions(options: URLSearchParams): Tls {
  const last = (name: string): string | undefined => options.getAll(name).at(-1);
  const mode = last('sslmode');
  const ssl = last('ssl');
  const root = last('sslrootcert');
  if (mode === 'disable') return false;
  const files = certificatesOf(options);
  if (!mode && Object.keys(files).length === 0) {
    if (ssl) return ssl !== '0' && { rejectUnauthorized: ssl !== 'no-verify' };
    // With no word of TLS in the URL, the driver goes by PGSSLMODE.
    return last('sslnegotiation') === 'direct' || last('channel_binding') === 'require' ? {} : undefined;
  }
  // Anyone can get a certificate from a public authority, so with those the name is always checked.
  if (last('uselibpqcompat') !== 'true' || root === 'system')
    return { ...files, rejectUnauthorized: mode !== 'no-verify' };
  if (mode === 'prefer' || (mode === 'require' && !root)) return { ...files, rejectUnauthorized: false };
  const anyName = root && (mode === 'require' || mode === 'verify-ca');
  return anyName ? { ...files, checkServerIdentity: () => undefined } : files;
}

function clientConfig({ url, connectTimeout }: DatabaseUrl, deadlines: Deadlines): pg.ClientConfig {
  const bare = new URL(url);
  for (const name of ['ssl', 'sslmode', 'sslrootcert', 'sslcert', 'sslkey']) bare.searchParams.delete(name);
  const given = parse(bare.href) as Record<string, string | undefined>;
  const passedOn = [
    ...['host', 'port', 'user', 'password', 'database', 'options', 'sslnegotiation', 'client_encoding'],
    ...['application_name', 'fallback_application_name'],
    ...['statement_timeout', 'lock_timeout', 'idle_in_transaction_session_timeout'],
  ];
  return {
    application_name: 'keyward',
    ...Object.fromEntries(passedOn.filter((name) => given[name]).map((name) => [name, given[name]])),
    ssl: tlsOptions(url.searchParams),
    enableChannelBinding: ['prefer', 'require'].includes(given.channel_binding ?? ''),
    connectionTimeoutMillis: connectTimeout ?? deadlines.connect,
    keepAlive: true,
  };
}

/** Ends the connection before a password is sent, unless the login is bound to this TLS session. */
function insistOnChannelBinding(client: pg.Client): void {
  const connection: EventEmitter = client.connection;
  let bound = false;
  function check(): void {
    const message =
      'database.url has channel_binding=require, but the server offers no SCRAM over TLS to bind to. Use sslmode=verify-full.';
    if (!bound) client.connection.stream.destroy(new KeywardError('refused', message));
  }
  connection.prependListener('authenticationSASL', ({ mechanisms }: { mechanisms: string[] }) => {
    bound = client.ssl && mechanisms.includes('SCRAM-SHA-256-PLUS');
    check();
  });
  for (const other of ['authenticationCleartextPassword', 'authenticationMD5Password', 'authenticationOk'])
    connection.prependListener(other, check);
}

export function postgresqlConnector(
  database: DatabaseUrl,
  deadlines: Deadlines,
): (onLost: () => void) => Promise<Wire<pg.Client>> {
  const config = clientConfig(database, deadlines);
  const options = database.url.searchParams;
  const tls = config.ssl as Tls;
  // A verified name rules out a server in the middle, which is all that binding is for.
  const verified = tls && tls.rejectUnauthorized !== false && !tls.checkServerIdentity;
  // For reads outside a transaction, which would otherwise pile up on the server behind a lock. A pooler refuses it.
  let lockTimeout = options.get('pgbouncer') === 'true' ? undefined : deadlines.lock;

  return async function connect(onLost) {
    const sent = lockTimeout;
    // The driver hides the key on the object that it is given, so each connection gets a copy.
    const client = new pg.Client({ lock_timeout: sent, ...config, ssl: tls && { ...tls } });
    client.on('error', onLost).on('end', onLost);
    if (options.get('channel_binding') === 'require' && !verified) insistOnChannelBinding(client);
    const cut = (): void => void client.connection.stream.destroy();
    try {
      await client.connect();
    } catch (error) {
      client.off('end', onLost).off('error', onLost).on('error', cut);
      cut();
      if (sent === undefined || codeOf(error) !== '08P01') throw error;
      lockTimeout = undefined;
      return connect(onLost);
    }
    return {
      driver: client,
      inTransaction: () => client.getTransactionStatus() !== 'I',
      sayGoodbye: () => client.end(),
      cut,
    };
  };
}
