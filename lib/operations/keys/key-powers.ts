import { hasExpired } from '@/lib/base/time';
import { keepReachedGrants, WITH_NAMES } from '@/lib/operations/access/grant-record';
import type { KeyRecord } from '@/lib/pure/schemas/keys';
import type { Caller } from '@/lib/store/rights/caller';
import { reachOf } from '@/lib/store/rights/reach';
import { keepReached } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';

/** For a page, which offers only what would be allowed: the ids of those keys that the caller may change and revoke. */
export async function manageableAmong(store: Store, caller: Caller, keys: KeyRecord[]): Promise<string[]> {
  const reach = await reachOf(store, caller, 'key.revoke');
  return (await keepReached(store, reach, keys, ({ client }) => client)).map(({ id }) => id);
}

/** Whether the caller manages all that a key of theirs can do. */
export async function managesAllOf(store: Store, caller: Caller, key: KeyRecord): Promise<boolean> {
  const reach = await reachOf(store, caller, 'key.reissue');
  if (reach.whole) return true;
  const grants = await store.db.orm.grant.findMany({ where: { keyId: key.id }, include: WITH_NAMES });
  const live = grants.filter((grant) => !hasExpired(grant));
  return (
    !key.monitor && key.upstreams.length === 0 && (await keepReachedGrants(store, reach, live)).length === live.length
  );
}
