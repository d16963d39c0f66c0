import type { ClientRef, ImportChoices, ImportResult } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import { allowOnClient, mayCompare } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { rehearse, write } from '@/lib/store/write';
import { storeFound, type Storing } from './store-found';

export type Import = ClientRef & ImportChoices & Storing & { bytes: Uint8Array };

/** All or nothing, as one change. A dry run gives the same result and stores nothing. */
export async function importSecrets(store: Store, caller: Caller, input: Import): Promise<ImportResult> {
  const { bytes, format, set, plain, dryRun, propose } = input;
  const action = propose ? 'proposal.create' : 'secret.import';
  const client = await allowOnClient(store, caller, action, about.client(input.client));
  const storing = { ...input, blind: !(await mayCompare(store, caller, client)) };
  const found = await store.readFile(bytes, { format, set, plain });
  return (dryRun ? rehearse : write)(store, (tx) => storeFound(store, tx, caller, [client, found], storing));
}
