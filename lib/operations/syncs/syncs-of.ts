import { readerOf } from '@/lib/operations/secrets/includes';
import { namesSeenFrom } from '@/lib/operations/values/digests-now';
import { isChosen } from '@/lib/pure/platforms/plan-push';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';
import { OF_CLIENT, sealedSync, type SyncRow } from './sync-row';

/** The syncs that are on, of a client and of those that include it. */
export function syncsOf({ db }: Store, { id }: { id: string }): Promise<SyncRow[]> {
  const client = { OR: [{ id }, { includes: { some: { includedId: id } } }] };
  return db.orm.sync.findMany({
    where: { startedAt: { not: null }, client },
    include: OF_CLIENT,
    orderBy: { id: 'asc' },
  });
}

/** Those that would push a change to these names of a client, by themselves or inside a template. */
export async function syncsReachedBy(store: Store, home: KnownClient, names: string[]): Promise<SyncRow[]> {
  const reached: SyncRow[] = [];
  for (const row of await syncsOf(store, home)) {
    const patterns = sealedSync.plaintextOrNone(await freshKeyring(store), row)?.names;
    const carried = await store.db.orm.syncValue.findMany({ where: { syncId: row.id }, select: { name: true } });
    const parts = new Set(carried.map(({ name }) => name));
    const seen = await namesSeenFrom(readerOf(store), row.client, home, names);
    if (patterns && seen.some((name) => parts.has(name) || isChosen(patterns, name))) reached.push(row);
  }
  return reached;
}
