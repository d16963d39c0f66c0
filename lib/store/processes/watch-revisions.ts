import { chunks, ignore } from '@/lib/base/async';
import type { Sql } from '@/lib/store/db/database';
import { promptly } from '@/lib/store/db/errors';
import { placeholders } from '@/lib/store/db/sql';

const TICK = 250;
const CLIENTS_A_QUERY = 10_000;

/** Lets programs wait for a change. One query a tick serves them all, and sees the writes of every server. */
export interface Watcher {
  /** Resolves when the client has left this revision or is gone, when the time is up, or at the signal. */
  wait(client: { id: string; revision: number }, milliseconds: number, signal: AbortSignal): Promise<void>;
  /** Ends every wait, now and from now on. */
  close(): void;
  readonly closed: boolean;
}

interface Waiter {
  id: string;
  revision: number;
  wake: () => void;
}

export function createWatcher(sql: Sql): Watcher {
  const waiters = new Set<Waiter>();
  let ticking = false;
  let closed = false;

  async function look(): Promise<void> {
    // One that comes during the query may know of a newer revision than the answer has.
    const asking = [...waiters];
    const revisions = new Map<string, number>();
    for (const ids of chunks([...new Set(asking.map(({ id }) => id))], CLIENTS_A_QUERY)) {
      const text = `SELECT id, revision FROM clients WHERE id IN (${placeholders(ids.length)})`;
      for (const { id, revision } of await promptly(sql.all<Waiter>(text, ids))) revisions.set(id, revision);
    }
    for (const { id, revision, wake } of asking) if (revisions.get(id) !== revision) wake();
  }

  function tick(): void {
    ticking = waiters.size > 0;
    // A failed look is tried again. Each waiter meets the database's error itself when its time is up.
    if (ticking) setTimeout(() => void look().catch(ignore).then(tick), TICK).unref();
  }

  return {
    get closed() {
      return closed;
    },
    wait: ({ id, revision }, milliseconds, signal) =>
      new Promise((resolve) => {
        if (closed || signal.aborted) return resolve();
        const waiter = { id, revision, wake };
        const timer = setTimeout(wake, milliseconds);
        function wake(): void {
          clearTimeout(timer);
          waiters.delete(waiter);
          resolve();
        }
        signal.addEventListener('abort', wake);
        waiters.add(waiter);
        if (!ticking) tick();
      }),
    close() {
      closed = true;
      for (const { wake } of waiters) wake();
    },
  };
}
