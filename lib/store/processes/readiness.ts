import { KeywardError } from '@/lib/base/errors';
import { SECOND } from '@/lib/base/time';
import { appendEvents } from '@/lib/store/chain/chain';
import type { Actor, Happening } from '@/lib/store/chain/event';
import { actorOf, SYSTEM } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { rehearse, write } from '@/lib/store/write';
import { renewPresence } from './presence';

/** More than any one read needs. */
const LEAST_FREE = 1024 * 1024;
/** Together these fit in no page that a database has already. */
const CROWD = { events: 200, details: { filler: 'x'.repeat(500) } };

/**
 * Writes an event and takes it back, and then commits a heartbeat. Between them they need all that a real write does but
 * room, since both can fit where a read's event does not. So it asks for room, and after a full disk it writes many.
 */
async function tryWriting(store: Store): Promise<void> {
  if (((await store.db.freeBytes?.()) ?? Infinity) < LEAST_FREE)
    throw new KeywardError('unavailable', 'The database’s disk is full, so no read can be recorded. Free some space.');
  const { events, details } = store.diskWasFull ? CROWD : { events: 1, details: {} };
  const entries = Array<[Actor, Happening]>(events).fill([actorOf(SYSTEM), { action: 'server.view', details }]);
  await rehearse(store, ({ sql, keyring, head }) =>
    appendEvents(sql, keyring, head, entries, { mayWait: head.waiting > 0 }),
  );
  await write(store, (tx) => renewPresence(store, tx, 'server'));
  if (events > 1) store.diskWasFull = false;
}

/** Returns a check that this server can write. Anyone may ask, so callers share an attempt, and its result for a second. */
export function createWriteCheck(store: Store): () => Promise<void> {
  let attempt: Promise<void> | undefined;
  return () => (attempt ??= tryWriting(store).finally(() => setTimeout(() => (attempt = undefined), SECOND).unref()));
}
