import { KeywardError } from '@/lib/base/errors';
import { isRunning, thisMachine } from '@/lib/base/machine';
import { HOUR, SECOND } from '@/lib/base/time';
import type { Connection, Process } from '@/lib/store/db/database';
import { describeCause, toKeywardError } from '@/lib/store/db/errors';
import { databaseTime } from '@/lib/store/db/sql';
import type { Store } from '@/lib/store/store';
import { write, type Transaction } from '@/lib/store/write';

type Kind = 'server' | 'offline';

const HEARTBEAT = 3 * SECOND;
export const PRESUMED_DEAD = 12 * SECOND;

/** Those with a recent heartbeat, less those that this machine can see have died. */
export async function liveProcesses({ orm, sql }: Connection): Promise<Process[]> {
  const now = await databaseTime(sql);
  // A heartbeat from the future was written while the clock was wrong.
  const recent = await orm.process.findMany({ where: { seenAt: { gt: now - PRESUMED_DEAD, lt: now + HOUR } } });
  const machine = thisMachine();
  return recent.filter((other) => other.machine !== machine || isRunning(other.pid));
}

/** Whether work that a process has claimed is in the hands of another, live one. */
export async function isAtWorkElsewhere(
  store: Store,
  connection: Connection,
  workerId: string | null | undefined,
): Promise<boolean> {
  if (!workerId || workerId === store.processId) return false;
  return (await liveProcesses(connection)).some(({ id }) => id === workerId);
}

const whereIs = ({ pid, machine }: Process): string => `(process ${pid} on ${machine.split(' ')[0]})`;

/** An older release would add rows with no signature, and take a member for an auditor. */
export function refuseOlderProcess([other]: readonly Process[]): void {
  if (!other) return;
  throw new KeywardError(
    'conflict',
    `An older Keyward is running on this database ${whereIs(other)}. Stop every server, then start this one, which upgrades the data. One that was killed counts as running for up to 15 seconds.`,
  );
}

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
