import type { z } from 'zod';
import type { changeQuery, ChangeRecord, ChangeResult } from '@/lib/pure/schemas/changes';
import { toSizedPage, type Page } from '@/lib/pure/schemas/common';
import type { ClientRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import type { Change } from '@/lib/store/db/database';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';

export function toChangeRecord({ revision, createdAt, createdBy, kind, note, names }: Change): ChangeRecord {
  const { added, changed, deleted } = JSON.parse(names) as ChangeResult;
  return { revision, at: createdAt.toISOString(), by: createdBy, kind, note, added, changed, deleted };
}

/** Newest first. */
export async function listChanges(
  store: Store,
  caller: Caller,
  { client, cursor = 2 ** 31 - 1, limit }: ClientRef & z.output<typeof changeQuery>,
): Promise<Page<ChangeRecord>> {
  const { id: clientId } = await allowOnClient(store, caller, 'client.view', about.client(client));
  const sizes = await store.db.sql.all<{ revision: number; size: number }>(
    `SELECT revision, octet_length(names) AS size FROM changes
     WHERE client_id = ? AND revision < ? ORDER BY revision DESC LIMIT ${limit + 1}`,
    [clientId, cursor],
  );
  const { items, nextCursor } = toSizedPage(sizes, limit, ({ revision }) => String(revision));
  const rows = await store.db.orm.change.findMany({
    where: { clientId, revision: { lte: items[0]?.revision ?? 0, gte: items.at(-1)?.revision } },
    orderBy: { revision: 'desc' },
  });
  return { items: rows.map(toChangeRecord), nextCursor };
}
