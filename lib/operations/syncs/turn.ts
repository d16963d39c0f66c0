// One push at a time writes to a target, whichever server or sync it is from.
import { setTimeout as sleep } from 'node:timers/promises';
import { KeywardError } from '@/lib/base/errors';
import { MINUTE, SECOND } from '@/lib/base/time';
import type { Connection } from '@/lib/store/db/database';
import { refuseIfPaused } from '@/lib/store/pause';
import { holds, leaseOn, takeLease } from '@/lib/store/processes/lease';
import { oncePerStore, type Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { reloadSync, syncHasChanged, type SyncRow } from './sync-row';

/** A worker renews its lease with each request, and so loses it only if its server has lost the database. */
const PATIENCE = MINUTE;
const WAIT = 20 * SECOND;

export interface Turn {
  /** As it was when the turn began. */
  row: SyncRow;
  /** Fails once the turn is another's, or an admin has changed or deleted the sync. */
  write: <T>(work: (tx: Transaction) => T | Promise<T>) => Promise<T>;
}

type Target = Pick<SyncRow, 'id' | 'destination'>;

/** The tokens of leases that this process could not give back, because the database was away. */
const abandoned = oncePerStore(() => new Set<string>());

async function isBusy(store: Store, connection: Connection, id: string): Promise<boolean> {
  const lease = await leaseOn(store, connection, id, PATIENCE);
  return lease !== undefined && !abandoned(store).has(lease.token);
}

/** Gives undefined, and does nothing, if the target is busy. */
async function ifFree<T>(
  store: Store,
  sync: Target,
  work: (turn: Turn) => Promise<T>,
): Promise<{ result: T } | undefined> {
  const id = `sync:${sync.destination}`;
  if (await isBusy(store, store.db, id)) return undefined;
  const taken = await write(store, async (tx) => {
    const row = await reloadSync(tx, sync);
    if (row.destination !== sync.destination) throw syncHasChanged();
    return !(await isBusy(store, tx, id)) && { row, lease: await takeLease(store, tx, id) };
  });
  if (!taken) return undefined;
  const { row, lease } = taken;
  const fenced: Turn['write'] = (change) =>
    write(store, async (tx) => {
      await refuseIfPaused(tx, 'sends nothing to a platform');
      const isSame = await tx.orm.sync.count({ where: { id: row.id, settings: row.settings } });
      if (!isSame || !(await holds(tx, lease))) throw syncHasChanged();
      return change(tx);
    });
  try {
    return { result: await work({ row, write: fenced }) };
  } finally {
    await write(store, ({ orm }) => orm.lease.deleteMany({ where: { id, token: lease.token } })).catch(() =>
      abandoned(store).add(lease.token),
    );
  }
}

/** Waits a while for a push that is under way. */
export async function awaitTurn<T>(
  store: Store,
  row: Target,
  work: (turn: Turn) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  for (const until = performance.now() + WAIT; performance.now() < until; await sleep(250, undefined, { signal })) {
    const done = await ifFree(store, row, work);
    if (done) return done.result;
  }
  throw new KeywardError('conflict', 'A push to that target is under way. Try again once it has ended.');
}
