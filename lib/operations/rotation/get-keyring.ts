import type { KeyringRecord } from '@/lib/pure/schemas/rotation';
import { countEnvelopes, sumCounts } from '@/lib/store/keyring/envelope-columns';
import { stateOf } from '@/lib/store/keyring/keyring';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';

async function describeKeyring(store: Store): Promise<KeyringRecord> {
  const counts = await countEnvelopes(store.db.sql);
  const keyring = await freshKeyring(store);
  const versions = keyring.dataKeys.map((key) => ({
    version: key.version,
    state: stateOf(keyring, key),
    createdAt: key.createdAt,
    envelopes: sumCounts(counts.filter(({ version }) => version === key.version)),
  }));
  return { current: keyring.current, versions };
}

export async function getKeyring(store: Store, caller: Caller): Promise<KeyringRecord> {
  await allow(store, caller, 'keyring.view');
  return describeKeyring(store);
}

/** The same, for /metrics, which a monitoring key may read too. */
export async function getKeyringMetrics(store: Store, caller: Caller): Promise<KeyringRecord> {
  await allow(store, caller, 'metrics.view');
  return describeKeyring(store);
}
