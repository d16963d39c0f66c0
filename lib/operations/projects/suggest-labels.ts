import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { labelClient } from '@/lib/operations/clients/label-client';
import { covers } from '@/lib/pure/access';
import { labelsInName } from '@/lib/pure/environments';
import type { labelList } from '@/lib/pure/schemas/projects';
import { countUpTo } from '@/lib/store/db/sql';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { lookUpClient } from '@/lib/store/rights/find-client';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';

type Labelling = z.output<typeof labelList>;
export type Suggestion = Labelling['clients'][number] & {
  /** How many grants would begin to cover it. */
  grants: number;
};

const LOOKED_AT = 10_000;
const OFFERED = 100;

/** For the first clients that have no labels and a name such as `billing-prod`. One client alone needs none. */
export async function suggestLabels(store: Store, caller: Caller): Promise<Suggestion[]> {
  await allow(store, caller, 'client.update');
  const { sql } = store.db;
  if ((await countUpTo(sql, 2, 'clients', [])) < 2) return [];
  const rows = await sql.all<{ name: string }>(
    `SELECT name FROM clients WHERE project IS NULL AND environment IS NULL ORDER BY name LIMIT ${LOOKED_AT}`,
  );
  const suggested = rows.flatMap(({ name }) => {
    const labels = labelsInName(name);
    return labels ? { client: name, ...labels } : [];
  });
  if (suggested.length === 0) return [];
  const grants = await sql.all<{ project: string | null; environment: string | null }>(
    'SELECT project, environment FROM grants WHERE (project IS NOT NULL OR environment IS NOT NULL) AND (expires_at IS NULL OR expires_at > ?)',
    [new Date()],
  );
  return suggested.slice(0, OFFERED).map((one) => ({
    ...one,
    grants: grants.filter((grant) => covers({ ...grant, clientId: null }, { ...one, clientId: null })).length,
  }));
}

/** All or none. */
export async function confirmLabels(store: Store, caller: Caller, { clients }: Labelling): Promise<void> {
  await allow(store, caller, 'client.update');
  requireRecentSignIn(caller);
  await write(store, async (tx) => {
    for (const { client, ...labels } of clients) {
      const { project, environment } = (await lookUpClient(tx.sql, client)) ?? {};
      if (project ?? environment)
        throw new KeywardError('version_conflict', `${client} has been given labels meanwhile. Untick it to go on.`);
      await labelClient(tx, caller, client, labels);
    }
  });
}
