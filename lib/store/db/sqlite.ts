import { statfs } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { PrismaBetterSqlite3 } from '@prisma/adapter-better-sqlite3';
import { ignore, oneAtATime } from '@/lib/base/async';
import { codeOf } from '@/lib/base/errors';
import { queueDeadline, transactionLimits, type Database, type Patience, type Sql, type SqlValue } from './database';
import { PrismaClient } from './generated/sqlite/client';
import { checkpointInThread, type Checkpoints } from './sqlite-checkpoints';
import type { SqliteHandle, SqliteStatement } from './sqlite-driver';
import { openSqliteFile, unlockSqlite } from './sqlite-file';

const LOCK_WAIT = 5_000;
const CACHED_STATEMENTS = 200;
const WRITER_CACHE_KIB = 40_000;
/** A transaction that has been given this much text writes its pages as it goes, so that its commit is short. */
const SPILL_KIB = 2000;

class CipherAdapter extends PrismaBetterSqlite3 {
  handle!: SqliteHandle;

  constructor(
    file: string,
    private readonly key: string | null,
  ) {
    super({ url: `file:${file}` }, { timestampFormat: 'unixepoch-ms' });
  }

  override async connect(): ReturnType<PrismaBetterSqlite3['connect']> {
    const adapter = await super.connect();
    this.handle = unlockSqlite((adapter as unknown as { client: SqliteHandle }).client, this.key);
    return adapter;
  }
}

function toSqlite(value: SqlValue): string | number | null {
  return value instanceof Date || typeof value === 'boolean' ? Number(value) : value;
}

interface Statement {
  prepared: SqliteStatement;
  columns: string[];
}

/** The driver takes longer to make an object than to find the row. */
function rowsOf({ prepared, columns }: Statement, parameters: unknown[]): object[] {
  return (prepared.all(parameters) as unknown[][]).map((cells) => {
    const row: Record<string, unknown> = {};
    for (let at = 0; at < columns.length; at++) row[columns[at] as string] = cells[at];
    return row;
  });
}

/** Straight to the driver, with statements prepared once. */
function sqlOn(handle: SqliteHandle): Sql {
  const statements = new Map<string, Statement>();
  function prepare(text: string): Statement {
    let statement = statements.get(text);
    if (!statement) {
      if (statements.size >= CACHED_STATEMENTS) statements.clear();
      const prepared = handle.prepare(text).safeIntegers(false);
      const columns = prepared.reader
        ? prepared
            .raw()
            .columns()
            .map(({ name }) => name)
        : [];
      statements.set(text, (statement = { prepared, columns }));
    }
    return statement;
  }
  const promised = <T>(work: () => T): Promise<T> => new Promise((resolve) => resolve(work()));
  return {
    dialect: 'sqlite',
    all: <Row>(text: string, parameters: readonly SqlValue[] = []) =>
      promised(() => rowsOf(prepare(text), parameters.map(toSqlite)) as Row[]),
    run: (text, parameters = []) => promised(() => prepare(text).prepared.run(parameters.map(toSqlite)).changes),
  };
}

function isBusy(error: unknown): boolean {
  return codeOf(error)?.startsWith('SQLITE_BUSY') ?? false;
}

/** Waits for another process without blocking this one, as the driver's own timeout would. */
async function whenFree<T>(attempt: () => T): Promise<T> {
  for (const deadline = Date.now() + LOCK_WAIT; ; await sleep(2)) {
    try {
      return attempt();
    } catch (error) {
      if (!isBusy(error) || Date.now() > deadline) throw error;
    }
  }
}

async function connect(
  file: string,
  key: string | null,
): Promise<{ client: PrismaClient; handle: SqliteHandle; sql: Sql }> {
  const adapter = new CipherAdapter(file, key);
  const client = new PrismaClient({ adapter });
  await client.$connect();
  return { client, handle: adapter.handle, sql: sqlOn(adapter.handle) };
}

/**
 * Every commit empties the page cache of all other connections, which must then decrypt each page again. So a query
 * borrows the writer between its transactions. The driver is synchronous, so none can begin while the query runs.
 */
function readingSql(reader: Sql, writer: { handle: SqliteHandle; sql: Sql }): Sql {
  return {
    ...reader,
    all: <Row>(text: string, parameters?: readonly SqlValue[]) =>
      writer.handle.inTransaction || !text.startsWith('SELECT')
        ? reader.all<Row>(text, parameters)
        : writer.sql.all<Row>(text, parameters).catch((error: unknown) => {
            // The writer never waits for another process, and the reader does.
            if (!isBusy(error)) throw error;
            return reader.all<Row>(text, parameters);
          }),
  };
}

/** For one transaction. SQLite writes pages before the commit only when its cache is full. */
function spilling({ handle, sql }: { handle: SqliteHandle; sql: Sql }): Sql & { end: () => void } {
  let given = 0;
  const isLarge = (): boolean => given > SPILL_KIB * 1024;
  return {
    ...sql,
    run(text, parameters = []) {
      if (!isLarge()) {
        for (const value of parameters) given += typeof value === 'string' ? value.length : 0;
        if (isLarge()) handle.pragma(`cache_size=-${SPILL_KIB}`);
      }
      return sql.run(text, parameters);
    },
    end() {
      if (isLarge()) handle.pragma(`cache_size=-${WRITER_CACHE_KIB}`);
    },
  };
}

/** Two connections, because on one a read would see the uncommitted rows of whichever write is under way. */
export async function openSqlite(file: string, key: string | null, patience: Patience): Promise<Database> {
  (await whenFree(() => openSqliteFile(file, key))).close();
  const writer = await connect(file, key);
  const reader = await connect(file, key);
  writer.handle.pragma('busy_timeout=0');
  // Only the writer's cache outlives a commit, so it gets most of the memory.
  writer.handle.pragma(`cache_size=-${WRITER_CACHE_KIB}`);
  reader.handle.pragma('query_only=ON');
  const inTurn = oneAtATime();
  const deadline = queueDeadline(patience);
  /** Only a server has them, and only there must a commit be short. */
  let checkpoints: Checkpoints | undefined;

  const transaction: Database['transaction'] = (work, limits) =>
    writer.client.$transaction(
      async (orm) => {
        // Prisma begins a deferred transaction, which could read a state that is stale by the time it writes.
        writer.handle.exec('COMMIT');
        const sql = checkpoints ? spilling(writer) : { ...writer.sql, end: ignore };
        try {
          await whenFree(() => writer.handle.exec('BEGIN IMMEDIATE'));
          return await work({ orm, sql });
        } catch (error) {
          // A full disk ends the transaction by itself, and Prisma's rollback needs one to end.
          if (!writer.handle.inTransaction) writer.handle.exec('BEGIN');
          throw error;
        } finally {
          sql.end();
        }
      },
      transactionLimits({ ...patience, ...limits }),
    );

  async function directTransaction<T>(work: (sql: Sql) => Promise<T>): Promise<T> {
    await whenFree(() => writer.handle.exec('BEGIN IMMEDIATE'));
    try {
      const result = await work(writer.sql);
      writer.handle.exec('COMMIT');
      return result;
    } finally {
      if (writer.handle.inTransaction) writer.handle.exec('ROLLBACK');
    }
  }

  const inLine = <T>(work: () => Promise<T>): Promise<T> =>
    inTurn(() => work().finally(() => checkpoints?.afterCommit()), deadline);

  const sql = readingSql(reader.sql, writer);
  return {
    description: `${key ? 'SQLCipher' : 'plain SQLite'} database ${file}`,
    warnings: [],
    queueDeadline: deadline,
    orm: reader.client,
    sql,
    direct: { sql, transaction: (work) => inLine(() => directTransaction(work)) },
    transaction: (work, limits) => inLine(() => transaction(work, limits)),
    async freeBytes() {
      const { bavail, bfree, bsize, blocks } = await statfs(file);
      // Some network file systems tell no size. Root may use the blocks that are kept back from others.
      return blocks === 0 ? Infinity : bsize * (process.getuid?.() === 0 ? bfree : bavail);
    },
    serve: () => void (checkpoints = checkpointInThread(writer.handle, { file, key }, inTurn)),
    async snapshot(work) {
      const handle = openSqliteFile(file, key);
      try {
        return await work(sqlOn(handle.exec('BEGIN')));
      } finally {
        handle.close();
      }
    },
    async close() {
      await checkpoints?.close();
      await inTurn(async () => {
        await reader.client.$disconnect();
        await writer.client.$disconnect();
      });
    },
  };
}
