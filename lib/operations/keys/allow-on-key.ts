import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import { about } from '@/lib/store/chain/event';
import { allowSomewhere, refuse } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reachOf, type Reach } from '@/lib/store/rights/reach';
import { keepGenuine } from '@/lib/store/rights/signed-rows';
import { keepReached } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';
import { noSuchKey, WITH_CLIENT, type KeyRow } from './key-record';

/** A key belongs to the client that it is bound to. One with no client is for admins alone. */
export async function keepReachedKeys(store: Store, reach: Reach, rows: KeyRow[]): Promise<KeyRow[]> {
  if (reach.whole) return rows;
  return keepReached(store, reach, await keepGenuine(store, 'apiKey', rows), ({ client }) => client?.name);
}

/** A key that the caller may not see gets the same answer as one that does not exist. */
export async function allowOnKey(store: Store, caller: Caller, action: AuditAction, id: string): Promise<Reach> {
  const subject = about.key({ id });
  const reach = await allowSomewhere(store, caller, action, subject);
  if (reach.whole) return reach;
  const rows = await store.db.orm.apiKey.findMany({ where: { id }, include: WITH_CLIENT });
  if ((await keepReachedKeys(store, reach, rows)).some((row) => row.id === id)) return reach;
  const seesAll = (await reachOf(store, caller, 'key.view')).whole;
  return refuse(store, caller, { action, ...subject }, seesAll ? undefined : noSuchKey());
}
