import { exportSecretsPlaintext } from '@/lib/operations/fetching/export-secrets';
import { createSource } from '@/lib/operations/sources/change-source';
import { getSource } from '@/lib/operations/sources/list-sources';
import { retirePassword, rotateSource } from '@/lib/operations/sources/rotate-source';
import { OPERATOR } from '@/lib/store/rights/caller';
import { getAll, storeWith } from './store';

export const SOURCE = { client: 'app', name: 'db' };

/** A store whose client `app` has the source `db` on this server. */
export async function storeWithSource({ body }, settings = {}, store = undefined) {
  store ??= await storeWith();
  await createSource(store, OPERATOR, { client: 'app', ...body, ...settings });
  return {
    store,
    rotate: (how) => rotateSource(store, OPERATOR, { ...SOURCE, ...how }),
    retire: (how) => retirePassword(store, OPERATOR, { ...SOURCE, ...how }),
    source: () => getSource(store, OPERATOR, SOURCE),
    published: () => getAll(store),
    fetchAs: (caller) => exportSecretsPlaintext(store, caller, { client: 'app', format: 'json' }),
  };
}
