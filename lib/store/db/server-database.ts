import { ignore, oneAtATime } from '@/lib/base/async';
import { isKeywardError, KeywardError } from '@/lib/base/errors';
import type { ConnectionPool } from './connection-pool';
import {
  queueDeadline,
  transactionLimits,
  type Connection,
  type Database,
  type Direct,
  type Patience,
  type PrismaClient,
  type Sql,
} from './database';
import type { ServerDialect } from './database-url';
import { describeCause } from './errors';
import { serverSql } from './server-sql';

/** How a kind of transaction is set up: by Prisma, or by statements at its start and end. */
interface Mode {
  isolationLevel?: 'ReadCommitted' | 'RepeatableRead';
  first?: string;
  last?: string;
}

interface Server extends Pick<Database, 'description' | 'warnings' | 'close'> {
  dialect: ServerDialect;
  schema?: string;
  /** Writers queue on the state row and must then see what the one before has committed. */
  writing: Mode;
  reading: Mode;
  sql?: Sql;
  direct?: Direct;
}

function adviceOn(cause: string): string {
  if (/self.signed|unable to (verify|get (local )?issuer)/i.test(cause))
    return 'Its certificate is not trusted. Get the certificate of the authority that issued it, and name that file with sslrootcert in database.url.';
  if (/altnames|does not match certificate/i.test(cause))
    return 'Its certificate is for another name. Use that name as the host in database.url.';
  if (/RSA public key/.test(cause))
    return 'MySQL takes a password only over TLS: add sslmode=verify-full to database.url. On a network that you trust, allowPublicKeyRetrieval=true does without.';
  return 'Check database.url and that the server runs.';
}

/** The first use of a pool. A failure closes it, and says what to check. */
export async function reach<Driver, T>(
  pool: ConnectionPool<Driver>,
  description: string,
  statement: (driver: Driver) => Promise<T>,
): Promise<T> {
  try {
    return await pool.run(statement);
  } catch (cause) {
    await pool.close();
    if (isKeywardError(cause)) throw cause;
    const why = describeCause(cause).replace(/[.\s]+$/, '');
    throw new KeywardError('unavailable', `Cannot reach ${description}: ${why}. ${adviceOn(why)}`, { cause });
  }
}

/** The three generated clients have the same models, so the types of the SQLite one stand for all. */
export function serverDatabase(generated: unknown, patience: Patience, server: Server): Database {
  const client = generated as PrismaClient;
  const { dialect, schema, description, warnings } = server;
  const deadline = queueDeadline(patience);
  const inTurn = oneAtATime();

  function transaction<T>(mode: Mode, limits: Patience, work: (connection: Connection) => Promise<T>): Promise<T> {
    return client.$transaction(
      async (orm) => {
        if (mode.first) await orm.$executeRawUnsafe(mode.first);
        try {
          return await work({ orm, sql: serverSql(orm, dialect, schema) });
        } finally {
          if (mode.last) await orm.$executeRawUnsafe(mode.last).catch(ignore);
        }
      },
      { ...transactionLimits(limits), isolationLevel: mode.isolationLevel as never },
    );
  }

  async function writeTransaction<Given, T>(
    begin: (work: (given: Given) => Promise<T>) => Promise<T>,
    work: (given: Given) => Promise<T>,
  ): Promise<T> {
    const progress = { committing: false };
    try {
      return await begin(async (given) => {
        const result = await work(given);
        progress.committing = true;
        return result;
      });
    } catch (cause) {
      if (!progress.committing) throw cause;
      throw new KeywardError(
        'unavailable',
        'Keyward’s database did not confirm the change, so it may or may not have been stored. Look before you repeat it.',
        { cause },
      );
    }
  }

  const sql = server.sql ?? serverSql(client, dialect, schema);
  const begin: Database['transaction'] = (work, limits) =>
    transaction(server.writing, { ...patience, ...limits }, work);
  const direct = server.direct ?? { sql, transaction: (work) => begin((connection) => work(connection.sql)) };
  return {
    description,
    warnings,
    queueDeadline: deadline,
    orm: client,
    sql,
    transaction: (work, limits) => inTurn(() => writeTransaction((inside) => begin(inside, limits), work), deadline),
    direct: { ...direct, transaction: (work) => inTurn(() => writeTransaction(direct.transaction, work), deadline) },
    snapshot: (work) =>
      transaction(server.reading, { ...patience, patient: true }, (connection) => work(connection.sql)),
    close: () => inTurn(() => client.$disconnect().finally(server.close)),
  };
}
