// The one way to claim work among several servers. A lease ends with its process, and its token fences off a worker
// that comes back after it was taken for dead: every write of the work asks `holds` first.
import { isWithinLast } from '@/lib/base/time';
import { newId } from '@/lib/pure/crypto/id';
import type { Connection, Lease } from '@/lib/store/db/database';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { liveProcesses } from './live-processes';

/**
 * The lease on some work, unless that is free. With `patience` it is also free once it has not been renewed for so
 * long, as when its process has lost the database.
 */
export async function leaseOn(
  store: Store,
  connection: Connection,
  id: string,
  patience?: number,
): Promise<Lease | undefined> {
  const lease = await connection.orm.lease.findUnique({ where: { id } });
  if (!lease || (patience !== undefined && !isWithinLast(patience, lease.renewedAt))) return undefined;
  if (lease.processId === store.processId) return lease;
  return (await liveProcesses(connection)).some((process) => process.id === lease.processId) ? lease : undefined;
}

/** For a transaction that has found the work free, or has just made it. */
export function takeLease({ processId }: Store, { orm, now }: Transaction, id: string): Promise<Lease> {
  const lease = { id, processId, token: newId(), renewedAt: now };
  return orm.lease.upsert({ where: { id }, create: lease, update: lease });
}

/**
 * For a job, of which each process runs one: the lease that this process has, or a new one if the work is free and
 * `begin` agrees under the lock.
 */
export async function claim(
  store: Store,
  id: string,
  begin: (tx: Transaction) => Promise<unknown>,
): Promise<Lease | undefined> {
  const lease = await leaseOn(store, store.db, id);
  if (lease) return lease.processId === store.processId ? lease : undefined;
  return write(store, async (tx) =>
    !(await leaseOn(store, tx, id)) && (await begin(tx)) ? takeLease(store, tx, id) : undefined,
  );
}

/** Whether the lease is still this worker's. If so, it is renewed. */
export async function holds({ orm, now }: Transaction, { id, token }: Lease): Promise<boolean> {
  return (await orm.lease.updateMany({ where: { id, token }, data: { renewedAt: now } })).count > 0;
}

/** Whoever has it writes no more. */
export async function endLease({ orm }: Transaction, id: string): Promise<void> {
  await orm.lease.deleteMany({ where: { id } });
}
