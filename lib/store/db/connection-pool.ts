import { Pool } from 'tarn';
import { ignore, within } from '@/lib/base/async';
import { SECOND } from '@/lib/base/time';

const MOST_CONNECTIONS = 10;
const LONGEST_IDLE = 10 * SECOND;

/** One connection to a database server, whichever its driver. */
export interface Wire<Driver> {
  driver: Driver;
  /** As the server last reported it. */
  inTransaction(): boolean;
  sayGoodbye(): Promise<void>;
  /** Closes the socket at once, which makes the server roll back. */
  cut(): void;
}

/** The use of one connection, for a statement or a transaction. */
interface Lease<Driver> {
  run: <T>(statement: (driver: Driver) => Promise<T>) => Promise<T>;
  end: () => void;
}

export interface ConnectionPool<Driver> {
  lease: () => Promise<Lease<Driver>>;
  run: Lease<Driver>['run'];
  close: () => Promise<void>;
}

interface Pooled<Driver> extends Wire<Driver> {
  state: { lost: boolean };
}

/**
 * The drivers' own pools take back a connection on which a statement was given up, with its transaction still open, and
 * the next writer would commit that. Here a connection is used again only if it is known to be idle and clean.
 */
export function createConnectionPool<Driver>(
  connect: (onLost: () => void) => Promise<Wire<Driver>>,
  timeout: number,
): ConnectionPool<Driver> {
  const noAnswer = (): Error =>
    new Error(`no answer on the connection in ${timeout / SECOND} s, which is database.timeoutSeconds`);
  const cut = (wire: Pooled<Driver>): void => {
    wire.state.lost = true;
    wire.cut();
  };
  const pool = new Pool<Pooled<Driver>>({
    min: 0,
    max: MOST_CONNECTIONS,
    async create() {
      const state = { lost: false };
      return { ...(await connect(() => (state.lost = true))), state };
    },
    validate: ({ state }) => !state.lost,
    async destroy(wire) {
      if (!wire.state.lost) await within(SECOND, wire.sayGoodbye(), noAnswer).catch(ignore);
      cut(wire);
    },
    propagateCreateError: true,
    acquireTimeoutMillis: Math.max(timeout, 2 * SECOND),
    idleTimeoutMillis: Math.min(timeout, LONGEST_IDLE),
  });

  async function lease(): Promise<Lease<Driver>> {
    const wire = await pool.acquire().promise;
    let running = 0;
    let failed = false;
    let ended = false;
    function giveUp(): Error {
      cut(wire);
      return noAnswer();
    }
    return {
      async run(statement) {
        if (ended || wire.state.lost) throw new Error('the connection was lost');
        running++;
        try {
          const result = await within(timeout, statement(wire.driver), giveUp);
          failed = false;
          return result;
        } catch (error) {
          failed = true;
          throw error;
        } finally {
          running--;
        }
      },
      end() {
        if (ended) return;
        ended = true;
        if (running > 0 || failed || wire.inTransaction()) cut(wire);
        pool.release(wire);
      },
    };
  }

  return {
    lease,
    async run(statement) {
      const { run, end } = await lease();
      return run(statement).finally(end);
    },
    close: () => within(2 * SECOND, pool.destroy(), noAnswer).then(ignore, ignore),
  };
}
