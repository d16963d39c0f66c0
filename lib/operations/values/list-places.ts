import { noSuchSecret } from '@/lib/operations/secrets/find';
import { readerOf } from '@/lib/operations/secrets/includes';
import type { Page, Paging } from '@/lib/pure/schemas/common';
import { pageOf, placeOrder } from '@/lib/pure/schemas/holders';
import type { SecretRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reachOf } from '@/lib/store/rights/reach';
import { clientsWithin } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';
import { digestNow } from './digests-now';
import { placesOf } from './places';

/** That two values are the same tells something of each, so it takes `read` on both. */
export async function listPlaces(
  store: Store,
  caller: Caller,
  { client: clientName, name, ...page }: SecretRef & Paging,
): Promise<Page<SecretRef>> {
  const client = await allowOnClient(store, caller, 'secret.compare', about.secret(clientName, name));
  const now = await digestNow(readerOf(store), client, name);
  if (!now) throw noSuchSecret({ client: clientName, name });
  const readable = await clientsWithin(store, await reachOf(store, caller, 'secret.compare'));
  const others = (await placesOf(store.db.sql, [now.digest])).flatMap((place) => {
    const other = readable.get(place.clientId);
    return other && (other.id !== client.id || place.name !== name) ? { client: other.name, name: place.name } : [];
  });
  return pageOf([{ client: client.name, name }, ...others], page, placeOrder);
}
