import { KeywardError } from '@/lib/base/errors';
import { thisMachine } from '@/lib/base/machine';
import { SECOND } from '@/lib/base/time';
import type { Process } from '@/lib/store/db/database';
import { describeCause, toKeywardError } from '@/lib/store/db/errors';
import { databaseTime } from '@/lib/store/db/sql';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { liveProcesses } from './live-processes';

type Kind = 'server' | 'offline';

const HEARTBEAT = 3 * SECOND;

export const whereIs = ({ pid, machine }: Process): string => `(process ${pid} on ${machine.split(' ')[0]})`;

function refuseConflict(kind: Kind, others: readonly Process[]): void {
  const other = others.find((candidate) => kind === 'offline' || candidate.kind === 'offline');
  if (!other) return;
  const where = whereIs(other);
  throw new KeywardError(
    'conflict',
    other.kind === 'server'
      ? `A Keyward server is running on this database ${where}. Stop every server first. One that was killed counts as running for up to 15 seconds.`
      : `An offline command such as rotate-key is running on this database ${where}. Wait until it has finished.`,
  );
}

/** A long transaction calls this last, because no heartbeat could commit while it ran. */
export async function renewPresence(store: Store, tx: Transaction, kind: Kind): Promise<void> {
  const row = { kind, machine: thisMachine(), pid: process.pid, seenAt: await databaseTime(tx.sql) };
  await tx.orm.process.upsert({ where: { id: store.processId }, create: { id: store.processId, ...row }, update: row });
}

/** Announces this process until the returned function is called. Servers exclude offline commands, which exclude all. */
export async function enter(store: Store, kind: Kind): Promise<() => Promise<void>> {
  // Without the lock first, since an offline command holds that for as long as it works.
  refuseConflict(kind, await liveProcesses(store.db));
  try {
    await write(store, async (tx) => {
      const live = await liveProcesses(tx);
      refuseConflict(kind, live);
      await tx.orm.process.deleteMany({ where: { id: { notIn: live.map((other) => other.id) } } });
      await renewPresence(store, tx, kind);
    });
  } catch (error) {
    if (toKeywardError(error).code === 'unavailable')
      refuseConflict(kind, await store.db.orm.process.findMany({ where: { kind: 'offline' } }));
    throw error;
  }

  const warn = (error: unknown): void =>
    store.log.warn({ cause: describeCause(error) }, 'The database did not take this process’s heartbeat.');
  let beating: Promise<void> | undefined;
  const timer = setInterval(() => {
    beating ??= write(store, (tx) => renewPresence(store, tx, kind))
      .catch(warn)
      .finally(() => (beating = undefined));
  }, HEARTBEAT).unref();

  return async () => {
    clearInterval(timer);
    await write(store, (tx) => tx.orm.process.deleteMany({ where: { id: store.processId } })).catch(warn);
  };
}
