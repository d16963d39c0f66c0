import { toPage, type Page, type Paging } from '@/lib/pure/schemas/common';
import type { TrustRecord } from '@/lib/pure/schemas/trusts';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';
import { toTrustRecord } from './trust-record';

/** By name. */
export async function listTrusts(store: Store, caller: Caller, { cursor, limit }: Paging): Promise<Page<TrustRecord>> {
  await allow(store, caller, 'trust.view');
  const rows = await store.db.orm.trust.findMany({
    where: { name: { gt: cursor } },
    orderBy: { name: 'asc' },
    take: limit + 1,
  });
  const keyring = await freshKeyring(store);
  return toPage(
    rows.map((row) => toTrustRecord(keyring, row)),
    limit,
    ({ name }) => name,
  );
}

/** Those that are in force. */
export async function countKeysOf(store: Store, caller: Caller, { id }: { id: string }): Promise<number> {
  await allow(store, caller, 'trust.view');
  return store.db.orm.shortKey.count({ where: { trustId: id, expiresAt: { gt: new Date() } } });
}
