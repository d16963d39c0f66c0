import type { Deadline } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { HOUR, SECOND } from '@/lib/base/time';
import type { Prisma } from './generated/sqlite/client';

export type * from './generated/sqlite/client';

export type Dialect = 'sqlite' | 'postgresql' | 'mysql';
export type SqlValue = string | number | boolean | Date | null;
/** A time as plain SQL returns it: milliseconds from SQLite, and a Date from the others. */
export type SqlTime = Date | number;
export type Orm = Prisma.TransactionClient;

/**
 * Plain SQL, for hot paths and for what Prisma cannot say alike on all three databases. Write `?` for a parameter and
 * for nothing else, and double quotes around a name. Integers come back as numbers;
 * pass times through `new Date` and flags through `Boolean`.
 */
export interface Sql {
  readonly dialect: Dialect;
  /** On PostgreSQL, where the tables are. */
  readonly schema?: string;
  all<Row>(text: string, parameters?: readonly SqlValue[]): Promise<Row[]>;
  run(text: string, parameters?: readonly SqlValue[]): Promise<number>;
}

export interface Connection {
  orm: Orm;
  sql: Sql;
}

/** The same SQL for the few statements that every key check and read needs: prepared, and with no Prisma transaction. */
export interface Direct {
  sql: Sql;
  /** Its first statement must be a query with no parameters, as that for the lock is. */
  transaction: <T>(work: (sql: Sql) => Promise<T>) => Promise<T>;
}

export interface Database extends Connection {
  /** Where it is, without a password. */
  readonly description: string;
  /** What the operator should know about its URL. */
  readonly warnings: readonly string[];
  /** For whatever waits in line to write. */
  readonly queueDeadline: Deadline | undefined;
  /**
   * A transaction that has waited its turn among this process's writers. Operations use `write` instead. With `patient`
   * it may take any time, also in a server.
   */
  transaction: <T>(work: (connection: Connection) => Promise<T>, limits?: Pick<Patience, 'patient'>) => Promise<T>;
  readonly direct: Direct;
  /** Reads that all see one moment, while writers go on. */
  snapshot<T>(work: (sql: Sql) => Promise<T>): Promise<T>;
  /** On the disk of SQLite's file. A database server does not tell. */
  freeBytes?: () => Promise<number>;
  /** A server calls it once. SQLite then keeps its commits short, and makes its checkpoints in a thread. */
  serve?: () => void;
  close(): Promise<void>;
}

/** `findTables` may know of a PostgreSQL schema in which the tables lie, although the URL does not say so. */
export type DatabaseLocation = { url: string; findTables?: FindTables } | { file: string; key: string | null };

/** `marked` has each schema with Keyward's tables, and says whether they carry `SCHEMA_MARK`. */
export type FindTables = (searchPath: string[], marked: Map<string, boolean>) => string | undefined;

export interface Patience {
  /** An offline command may hold one transaction for a long time, and a server may not. */
  patient: boolean;
  /** `database.timeoutSeconds`, from which every deadline follows. */
  timeoutSeconds?: number;
}

/** In milliseconds. */
export interface Deadlines {
  answer: number;
  connect: number;
  lock: number;
  /** After this silence the database ends a transaction, so that a vanished process does not hold the lock for ever. */
  idle: number;
  /** A snapshot holds no lock, and may be waiting for a slow disk. */
  idleSnapshot: number;
}

export function deadlinesOf({ patient, timeoutSeconds = 15 }: Patience): Deadlines {
  const answer = Math.round(timeoutSeconds * SECOND);
  const third = Math.round(answer / 3);
  return {
    answer,
    connect: Math.max(third, SECOND),
    lock: patient ? 2 * third : third,
    idle: 2 * answer,
    idleSnapshot: HOUR,
  };
}

/** In a command, all that waits is a heartbeat, and that may wait for as long as the work takes. */
export function queueDeadline(patience: Patience): Deadline | undefined {
  const error = (): Error =>
    new KeywardError(
      'unavailable',
      'Keyward’s database is not taking writes fast enough. Nothing was changed. Try again.',
    );
  return patience.patient ? undefined : { milliseconds: deadlinesOf(patience).answer, error };
}

/** Prisma's own limits lie beyond the deadlines, which therefore come first. */
export function transactionLimits(patience: Patience): { maxWait: number; timeout: number } {
  const beyond = Math.max(120 * SECOND, 8 * deadlinesOf(patience).answer);
  return { maxWait: beyond, timeout: patience.patient ? 2 ** 31 - 1 : beyond };
}
