import { KeywardError } from '@/lib/base/errors';
import { findClient } from '@/lib/operations/secrets/find';
import type { IssuedKey, NewKey } from '@/lib/pure/schemas/keys';
import { allow, requireRecentSignIn } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { mintKey } from './mint-key';
import { checkOverride } from './rate-policy';

export async function issueKey(store: Store, caller: Caller, { client, ...settings }: NewKey): Promise<IssuedKey> {
  await allow(store, caller, 'key.issue');
  // A key reads secrets, so issuing one must be no way around the check on revealing them.
  requireRecentSignIn(caller);
  if (settings.tier === 'admin' && client) {
    throw new KeywardError(
      'invalid_input',
      'An admin key may do everything, so it cannot be bound to a client. Issue a client key.',
      { field: 'client' },
    );
  }
  checkOverride(store.config, settings.rateLimitOverride);
  return write(store, async (tx) => {
    const clientId = client ? (await findClient(tx.orm, client)).id : null;
    return mintKey(tx, caller, 'key.issue', { ...settings, clientId });
  });
}
