import { secretLink } from '@/lib/base/links';
import { plural } from '@/lib/base/text';
import { describeDue, isOverdue } from '@/lib/pure/due';
import type { DueSecret } from '@/lib/pure/schemas/secrets';
import type { Found } from '@/lib/store/kind';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { listDue } from './list-due';

const MOST_DUE = 1000;

/** Of the clients that the caller sees, so a member's overview has it too. */
export async function aboutDue(store: Store, caller: Caller): Promise<Found[]> {
  const { items } = await listDue(store, caller, { limit: MOST_DUE });
  const concern = (id: string, all: DueSecret[], what: string): Found => {
    const [first] = all;
    return (
      first && {
        id,
        urgent: isOverdue(first),
        title: `${all.length === MOST_DUE ? 'At least ' : ''}${plural(all.length, 'secret')} ${all.length === 1 ? 'is' : 'are'} ${what}`,
        detail: `${first.name} in ${first.client} ${describeDue(first)}${all.length > 1 ? ', and is the first' : ''}.`,
        action: all.length > 1 ? 'See them' : 'Open it',
        link: all.length > 1 ? '/due' : secretLink(first.client, first.name),
        causes: all.map(({ client, name, at }) => ({ id: `${client}/${name}/${at}`, name: `${client}/${name}` })),
      }
    );
  };
  return [
    concern(
      'overdue',
      items.filter((due) => isOverdue(due)),
      'overdue',
    ),
    concern(
      'soon-due',
      items.filter((due) => !isOverdue(due)),
      'due soon',
    ),
  ];
}
