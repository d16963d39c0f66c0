import { setTimeout as sleep } from 'node:timers/promises';
import { ignore } from '@/lib/base/async';
import { SECOND } from '@/lib/base/time';
import { appliesTo, findMark } from '@/lib/operations/personal/personal-row';
import { refuseIfHeldBack } from '@/lib/operations/sources/hold-back';
import { about } from '@/lib/store/chain/event';
import { promptly } from '@/lib/store/db/errors';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { ClientState } from '@/lib/store/rights/find-client';
import type { Store } from '@/lib/store/store';
import { tagOf, withMark, type Export } from './export-secrets';

interface Asking {
  /** Whether the caller has the export with this tag. */
  has: (tag: string) => boolean;
  /** The caller as they are now. It throws if they are no longer let in. */
  again: () => Promise<Caller>;
  /** The caller has gone. */
  signal: AbortSignal;
}

/** A personal value moves no revision, so the watcher does not see it change. */
async function untilChanged(tagNow: () => Promise<string>, tag: string, signal: AbortSignal): Promise<void> {
  do await sleep(SECOND / 2, undefined, { signal });
  while ((await promptly(tagNow()).catch(() => tag)) === tag);
}

/**
 * Whether a fetch would give something new, now or within `wait` seconds. If so, it returns the caller to fetch as. It
 * releases nothing and records nothing but a refusal.
 */
export async function waitForChange(
  store: Store,
  caller: Caller,
  { client: name, format, personal, wait = 0 }: Export & { wait?: number },
  { has, again, signal }: Asking,
): Promise<{ unchanged: string } | { caller: Caller }> {
  const allowed = (who: Caller): Promise<ClientState> => allowOnClient(store, who, 'secret.export', about.client(name));
  const client = await allowed(caller);
  const owner = appliesTo(caller, client, personal);
  const tagNow = async (state: ClientState): Promise<string> =>
    withMark(tagOf(state, format), owner ? await findMark(store.db.sql, owner) : '');
  const unchanged = await tagNow(client);
  const changed = (who: Caller): Promise<{ caller: Caller }> =>
    refuseIfHeldBack(store, client.id).then(() => ({ caller: who }));
  if (!has(unchanged)) return changed(caller);
  if (wait === 0) return { unchanged };

  if (owner) {
    const over = new AbortController();
    void untilChanged(() => tagNow(client), unchanged, over.signal).then(() => over.abort(), ignore);
    await store.watcher.wait(client, wait * SECOND, AbortSignal.any([signal, over.signal]));
    over.abort();
  } else await store.watcher.wait(client, wait * SECOND, signal);
  if (store.watcher.closed || signal.aborted) return { unchanged };
  const now = await again();
  return (await tagNow(await allowed(now))) === unchanged ? { unchanged } : changed(now);
}
