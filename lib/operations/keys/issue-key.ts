import { KeywardError } from '@/lib/base/errors';
import { requireMayGiveKey } from '@/lib/operations/access/may-give';
import { chooseUpstreams } from '@/lib/operations/upstreams/key-upstreams';
import type { IssuedKey, NewKey } from '@/lib/pure/schemas/keys';
import { about } from '@/lib/store/chain/event';
import { allowOnClient, allowSomewhere, recordingRefusal } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reloadClient } from '@/lib/store/rights/find-client';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { mintKey } from './mint-key';
import { checkOverride } from './rate-policy';

export async function issueKey(store: Store, caller: Caller, { client, ...settings }: NewKey): Promise<IssuedKey> {
  const reach = await allowSomewhere(store, caller, 'key.issue');
  // A key reads secrets, so issuing one must be no way around the check on revealing them.
  requireRecentSignIn(caller);
  const { tier, monitor = false, expiresAt = null } = settings;
  if (tier === 'admin' && client) {
    throw new KeywardError(
      'invalid_input',
      'An admin key may do everything, so it cannot be bound to a client. Issue a client key.',
      { field: 'client' },
    );
  }
  checkOverride(store.config, settings.rateLimitOverride);
  const bound = client ? await allowOnClient(store, caller, 'key.issue', about.client(client)) : null;
  return write(store, async (tx) => {
    if (bound) await reloadClient(tx.orm, bound);
    const upstreams = await chooseUpstreams(tx, reach, settings.upstreams ?? []);
    await requireMayGiveKey(tx, reach, { tier, monitor, expiresAt, upstreams, clientId: bound?.id ?? null });
    return mintKey(tx, caller, 'key.issue', { ...settings, client: bound, upstreams });
  }).catch(recordingRefusal(store, caller, { action: 'key.issue', client }));
}
