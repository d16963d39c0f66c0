import { chunks } from '@/lib/base/async';
import { whereActive } from '@/lib/operations/keys/key-record';
import { includersOf, readerOf } from '@/lib/operations/secrets/includes';
import type { ClientRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { byRoleOrGrant, forIncluderOf } from './ways-in';

/** How many users and keys get a client's values through the clients that include it. */
export async function countIncludedReaders(store: Store, caller: Caller, ref: ClientRef): Promise<number> {
  const client = await allowOnClient(store, caller, 'grant.view', about.client(ref.client));
  const includers = await includersOf(readerOf(store), client);
  if (includers.length === 0) return 0;
  const readers = new Set<string>();
  for (const { subject, level, through } of await byRoleOrGrant(store, client, includers))
    if (level === 'read' && through.startsWith('include:') && !subject.startsWith('group:')) readers.add(subject);

  // Bound keys can be very many, so the database counts them. One that has a grant too counts once.
  const countBound = (ids?: string[]): Promise<number> =>
    store.db.orm.apiKey.count({ where: { AND: [forIncluderOf(client), whereActive()], id: { in: ids } } });
  const keyIds = [...readers].flatMap((subject) => /^key:(.*)/.exec(subject)?.[1] ?? []);
  let count = readers.size + (await countBound());
  for (const ids of chunks(keyIds, 500)) count -= await countBound(ids);
  return count;
}
