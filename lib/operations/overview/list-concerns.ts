import { aboutDue } from '@/lib/operations/due/due-concerns';
import { aboutProposals } from '@/lib/operations/proposals/proposal-concerns';
import { aboutReplacements } from '@/lib/operations/replacements/replacement-concerns';
import type { Concern, Found } from '@/lib/store/kind';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';

function ordered(found: Found[]): Concern[] {
  return found.filter((concern) => !!concern).sort((left, right) => Number(right.urgent) - Number(left.urgent));
}

/** What needs attention, the urgent first, each with the page on which to act. */
export async function listConcerns(store: Store, caller: Caller): Promise<Concern[]> {
  await allow(store, caller, 'server.view');
  const subjects = store.kinds.flatMap(({ concerns }) => concerns);
  return ordered((await Promise.all(subjects.map((about) => about(store, caller)))).flat());
}

/** For a member. */
export async function listOwnConcerns(store: Store, caller: Caller): Promise<Concern[]> {
  return ordered(
    (await Promise.all([aboutReplacements, aboutProposals, aboutDue].map((about) => about(store, caller)))).flat(),
  );
}
