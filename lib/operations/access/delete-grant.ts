import { KeywardError } from '@/lib/base/errors';
import { allowSomewhere, refuse } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { aboutGrant, keepReachedGrants, toGrantRecord, WITH_NAMES } from './grant-record';

const noSuchGrant = (): KeywardError => new KeywardError('not_found', 'There is no grant with that id.');

/** It holds from the next request. What the holder has given to others stays. */
export async function deleteGrant(store: Store, caller: Caller, { id }: { id: string }): Promise<void> {
  const reach = await allowSomewhere(store, caller, 'grant.delete');
  const query = { where: { id }, include: WITH_NAMES };
  if (!reach.whole && (await keepReachedGrants(store, reach, await store.db.orm.grant.findMany(query))).length === 0)
    await refuse(store, caller, { action: 'grant.delete' }, noSuchGrant());
  await write(store, async (tx) => {
    const row = await tx.orm.grant.findUnique(query);
    if (!row) throw noSuchGrant();
    await tx.orm.grant.delete({ where: { id } });
    tx.record(caller, { action: 'grant.delete', ...aboutGrant(toGrantRecord(row)) });
  });
}
