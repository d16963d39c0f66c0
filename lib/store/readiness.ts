import { SECOND } from '@/lib/base/time';
import { appendEvents } from '@/lib/store/chain/chain';
import { actorOf, SYSTEM } from './caller';
import { renewPresence } from './presence';
import type { Store } from './store';
import { rehearse, write } from './write';

/** Writes an event and takes it back, and then commits a heartbeat. Between them they need all that a real write does. */
async function tryWriting(store: Store): Promise<void> {
  await rehearse(store, ({ sql, keyring, head }) =>
    appendEvents(sql, keyring, head, [[actorOf(SYSTEM), { action: 'server.view' }]], { mayWait: head.waiting > 0 }),
  );
  await write(store, (tx) => renewPresence(store, tx, 'server'));
}

/** Returns a check that this server can write. Anyone may ask, so callers share an attempt, and its result for a second. */
export function createWriteCheck(store: Store): () => Promise<void> {
  let attempt: Promise<void> | undefined;
  return () => (attempt ??= tryWriting(store).finally(() => setTimeout(() => (attempt = undefined), SECOND).unref()));
}
