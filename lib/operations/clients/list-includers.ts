import { includersOf, readerOf } from '@/lib/operations/secrets/includes';
import { scopeOf } from '@/lib/pure/access';
import type { ClientRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reaches, reachOf } from '@/lib/store/rights/reach';
import type { Store } from '@/lib/store/store';

export interface Includers {
  /** `open` is false for a client whose name the caller may know, but which they cannot open. */
  named: { name: string; open: boolean }[];
  others: number;
}

/** Who includes a client. Its managers must know where its values go, so they get every name. */
export async function listIncluders(store: Store, caller: Caller, ref: ClientRef): Promise<Includers> {
  const client = await allowOnClient(store, caller, 'client.view', about.client(ref.client));
  const all = await includersOf(readerOf(store), client);
  if (all.length === 0) return { named: [], others: 0 };
  const seen = await reachOf(store, caller, 'client.view');
  const manages = reaches(await reachOf(store, caller, 'grant.view'), scopeOf(client));
  const named = all
    .map((includer) => ({ name: includer.name, open: reaches(seen, scopeOf(includer)) }))
    .filter(({ open }) => open || manages);
  return { named, others: all.length - named.length };
}
