import type { z } from 'zod';
import { toPage, type Page } from '@/lib/pure/schemas/common';
import type { Difference, diffQuery } from '@/lib/pure/schemas/projects';
import type { ClientRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { compareClients, type Compared } from './compare-clients';

function stateOf([here, there]: (Compared | undefined)[]): Difference['state'] {
  if (!here || !there) return here ? 'only_here' : 'only_there';
  if (here.digest === undefined || there.digest === undefined) return 'unreadable';
  return here.digest === there.digest ? 'same' : 'different';
}

/** Whether two values are the same tells something of each, so it takes `read` on both. */
export async function diffClients(
  store: Store,
  caller: Caller,
  query: ClientRef & z.output<typeof diffQuery>,
): Promise<Page<Difference>> {
  const clients = [
    await allowOnClient(store, caller, 'secret.compare', about.client(query.client)),
    await allowOnClient(store, caller, 'secret.compare', about.client(query.with)),
  ];
  const items: Difference[] = [];
  for await (const [name, found] of compareClients(store, clients, () => true, query))
    if (items.push({ name, state: stateOf(found) }) > query.limit) break;
  return toPage(items, query.limit, ({ name }) => name);
}
