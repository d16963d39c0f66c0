import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { plural } from '@/lib/base/text';
import { refuseDeletingProtected } from '@/lib/operations/protection/set-protection';
import { requireUnchanged } from '@/lib/pure/schemas/based-on';
import { clientDeletion, type ClientRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import { endTallies } from '@/lib/store/chain/tallies';
import { settleLog } from '@/lib/store/log/read-log';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reloadClient } from '@/lib/store/rights/find-client';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';

/** For the question before it: the upstreams whose calls would fail, and the syncs that would end. */
export async function listLosses(
  store: Store,
  caller: Caller,
  { client }: ClientRef,
): Promise<Record<'upstreams' | 'syncs', string[]>> {
  const { id: clientId } = await allowOnClient(store, caller, 'client.delete', about.client(client));
  const { upstream, sync } = store.db.orm;
  const query = { where: { clientId }, select: { name: true }, orderBy: { name: 'asc' } } as const;
  const namesOf = (rows: { name: string }[]): string[] => rows.map(({ name }) => name);
  return { upstreams: namesOf(await upstream.findMany(query)), syncs: namesOf(await sync.findMany(query)) };
}

/** Removes a client with all its secrets and grants for good, and revokes its keys. Their records stay. */
export async function deleteClient(
  store: Store,
  caller: Caller,
  { client, basedOn }: z.output<typeof clientDeletion>,
): Promise<void> {
  const known = await allowOnClient(store, caller, 'client.delete', about.client(client));
  await write(store, async (tx) => {
    const current = await reloadClient(tx.orm, known);
    refuseDeletingProtected(caller, current);
    const clientId = current.id;
    const includers = await tx.orm.include.count({ where: { includedId: clientId } });
    if (includers > 0)
      throw new KeywardError(
        'conflict',
        `${client} is included by ${plural(includers, 'client')}, which its page lists. Take it out of their includes first.`,
      );
    const counts: Record<string, number> = {};
    for (const kind of store.kinds) Object.assign(counts, await kind.client?.beforeDeletion?.(tx, caller, known));
    requireUnchanged(basedOn, counts);
    await settleLog(tx);
    await endTallies(tx, clientId);
    await tx.orm.client.delete({ where: { id: clientId } });
    tx.record(caller, { action: 'client.delete', ...about.client(client), details: counts });
  });
}
