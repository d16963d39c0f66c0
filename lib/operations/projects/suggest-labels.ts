import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { labelClient } from '@/lib/operations/clients/label-client';
import { covers } from '@/lib/pure/access';
import { labelsInName } from '@/lib/pure/environments';
import type { labelList } from '@/lib/pure/schemas/projects';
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
  const { orm } = store.db;
  if ((await orm.client.count({ take: 2 })) < 2) return [];
  const rows = await orm.client.findMany({
    where: { project: null, environment: null },
    orderBy: { name: 'asc' },
    take: LOOKED_AT,
  });
  const suggested = rows.flatMap(({ name }) => {
    const labels = labelsInName(name);
    return labels ? { client: name, ...labels } : [];
  });
  if (suggested.length === 0) return [];
  const grants = await orm.grant.findMany({
    where: { NOT: { project: null, environment: null }, OR: [{ expiresAt: null }, { expiresAt: { gt: new Date() } }] },
    select: { project: true, environment: true },
  });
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
