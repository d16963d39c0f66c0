import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { settleLog } from '@/lib/store/write';
import type { Concern, Found } from './concern';
import { aboutKeyring, aboutKeys } from './key-concerns';
import { aboutForgeries, aboutRefusals, aboutSafekeeping } from './safety-concerns';
import { aboutDue, aboutSources } from './secret-concerns';
import { aboutWebhooks } from './webhook-concerns';

const SUBJECTS = [
  aboutForgeries,
  aboutKeyring,
  aboutSources,
  aboutDue,
  aboutKeys,
  aboutRefusals,
  aboutWebhooks,
  aboutSafekeeping,
];

function ordered(found: Found[]): Concern[] {
  return found.filter((concern) => !!concern).sort((left, right) => Number(right.urgent) - Number(left.urgent));
}

/** What needs attention, the urgent first, each with the page on which to act. */
export async function listConcerns(store: Store, caller: Caller): Promise<Concern[]> {
  await allow(store, caller, 'server.view');
  await settleLog(store);
  return ordered((await Promise.all(SUBJECTS.map((about) => about(store, caller)))).flat());
}

/** For a member. */
export async function listOwnConcerns(store: Store, caller: Caller): Promise<Concern[]> {
  return ordered(await aboutDue(store, caller));
}
