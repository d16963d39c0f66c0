import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';

/** What one person with one .env file can do without, and the rows that show that someone wants it. */
const ROWS = {
  projects: 'clients WHERE project IS NOT NULL',
  trusts: 'trusts',
  upstreams: 'upstreams',
  webhooks: 'webhooks',
  sources: 'sources',
};

export type Feature = keyof typeof ROWS;

export async function listFeaturesInUse(store: Store, caller: Caller): Promise<Feature[]> {
  await allow(store, caller, 'server.view');
  const features = Object.keys(ROWS) as Feature[];
  const columns = features.map((feature) => `(SELECT 1 FROM ${ROWS[feature]} LIMIT 1) AS has_${feature}`);
  const [row] = await store.db.sql.all<Record<string, number | null>>(`SELECT ${columns.join(', ')}`);
  return features.filter((feature) => row?.[`has_${feature}`]);
}
