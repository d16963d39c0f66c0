import type { Prisma } from './generated/sqlite/client';

export type * from './generated/sqlite/client';

export type Dialect = 'sqlite' | 'postgresql' | 'mysql';
export type SqlValue = string | number | boolean | Date | null;
/** A time as plain SQL returns it: milliseconds from SQLite, and a Date from the others. */
export type SqlTime = Date | number;
export type Orm = Prisma.TransactionClient;

/**
 * Plain SQL, for hot paths and for what Prisma cannot say alike on all three databases. Write `?` for a parameter and
 * double quotes around a name. Integers come back as numbers; pass times through `new Date` and flags through `Boolean`.
 */
export interface Sql {
  readonly dialect: Dialect;
  all<Row>(text: string, parameters?: readonly SqlValue[]): Promise<Row[]>;
  run(text: string, parameters?: readonly SqlValue[]): Promise<number>;
}

export interface Connection {
  orm: Orm;
  sql: Sql;
}

export interface Database extends Connection {
  /** Where it is, without a password. */
  readonly description: string;
  /** A transaction that has waited its turn among this process's writers. Operations use `write` instead. */
  transaction<T>(work: (connection: Connection) => Promise<T>): Promise<T>;
  /** Reads that all see one moment, while writers go on. */
  snapshot<T>(work: (sql: Sql) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

export type DatabaseLocation = { url: string } | { file: string; key: string | null };

/** An offline command may hold one transaction for a long time, and a server may not. */
export interface Patience {
  patient: boolean;
}

export function transactionLimits({ patient }: Patience): { maxWait: number; timeout: number } {
  return { maxWait: 5_000, timeout: patient ? 2 ** 31 - 1 : 120_000 };
}
