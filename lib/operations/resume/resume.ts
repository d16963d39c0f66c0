import { readPause } from '@/lib/store/pause';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';

/** Ends the pause on every server. For an installation that is not paused it changes nothing. */
export async function resume(store: Store, caller: Caller): Promise<{ wasPaused: boolean }> {
  await allow(store, caller, 'server.resume');
  requireRecentSignIn(caller);
  const pause = await write(store, async (tx) => {
    const found = await readPause(tx);
    if (!found) return undefined;
    await tx.orm.state.updateMany({ data: { pause: null } });
    tx.record(caller, { action: 'server.resume', details: { knownUpTo: found.knownUpTo } });
    return found;
  });
  store.backupBell.ring();
  return { wasPaused: pause !== undefined };
}
