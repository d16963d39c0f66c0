import { KINDS, type Feature } from '@/lib/operations/kinds';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';

const FEATURES = Object.entries(KINDS).flatMap(([name, { inUse }]) => (inUse ? { name: name as Feature, inUse } : []));

export async function listFeaturesInUse(store: Store, caller: Caller): Promise<Feature[]> {
  await allow(store, caller, 'server.view');
  const columns = FEATURES.map(({ name, inUse }) => `(SELECT 1 FROM ${inUse} LIMIT 1) AS has_${name}`);
  const [row] = await store.db.sql.all<Record<string, number | null>>(`SELECT ${columns.join(', ')}`);
  return FEATURES.map(({ name }) => name).filter((name) => row?.[`has_${name}`]);
}
