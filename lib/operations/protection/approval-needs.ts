import { scopeOf, type Labels } from '@/lib/pure/access';
import type { Caller } from '@/lib/store/rights/caller';
import { reaches, reachOf } from '@/lib/store/rights/reach';
import type { Store } from '@/lib/store/store';
import { guardedAmong } from './guards';

/** By client: why the caller's changes to it must be proposals. They can change the others alone, or not at all. */
export type ApprovalNeeds = [client: string, why: 'protected' | 'access'][];

/** For a page, which offers a proposal where a change would be refused. The caller must see these clients. */
export async function findApprovalNeeds(
  store: Store,
  caller: Caller,
  clients: (Labels & { id: string; name: string })[],
): Promise<ApprovalNeeds> {
  const [proposing, writing] = [
    await reachOf(store, caller, 'proposal.create'),
    await reachOf(store, caller, 'secret.write'),
  ];
  const guarded = new Set(
    await guardedAmong(
      store.db.sql,
      clients.map(({ name }) => name),
    ),
  );
  return clients.flatMap((client): ApprovalNeeds => {
    if (!reaches(proposing, scopeOf(client))) return [];
    if (guarded.has(client.name)) return [[client.name, 'protected']];
    return reaches(writing, scopeOf(client)) ? [] : [[client.name, 'access']];
  });
}
