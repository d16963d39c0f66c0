import { listClients } from '@/lib/operations/clients/list-clients';
import { listKeys } from '@/lib/operations/keys/list-keys';
import { listProjects } from '@/lib/operations/projects/list-projects';
import { searchSecrets } from '@/lib/operations/secrets/search-secrets';
import type { KeyRecord } from '@/lib/pure/schemas/keys';
import type { NameQuery, SecretRef } from '@/lib/pure/schemas/secrets';
import type { Caller } from '@/lib/store/rights/caller';
import { maySomewhere } from '@/lib/store/rights/reach';
import type { Store } from '@/lib/store/store';
import { searchNamed, type Named } from './search-named';

export interface Matches {
  projects: string[];
  clients: string[];
  secrets: SecretRef[];
  keys: KeyRecord[];
  others: Named[];
}

/** Names and labels, for the command menu. It never looks at a value. */
export async function searchEverything(
  store: Store,
  caller: Caller,
  { search = '', limit }: NameQuery,
): Promise<Matches> {
  return {
    projects: (await listProjects(store, caller, { search, limit })).items.map(({ name }) => name),
    clients: (await listClients(store, caller, { search, limit })).items.map(({ name }) => name),
    secrets: await searchSecrets(store, caller, { search, limit }),
    keys: (await maySomewhere(store, caller, 'key.view'))
      ? (await listKeys(store, caller, { search, limit })).items
      : [],
    others: await searchNamed(store, caller, search, limit),
  };
}
