import { secretLink, sourceLink } from '@/lib/base/links';
import { plural } from '@/lib/base/text';
import { ago, DAY } from '@/lib/base/time';
import { listDue } from '@/lib/operations/due/list-due';
import { nextRotationOf } from '@/lib/operations/sources/list-sources';
import { findHolders, nameHolders } from '@/lib/operations/sources/source-holders';
import { stepsOf, WITH_WORK, type SourceRow } from '@/lib/operations/sources/source-row';
import { describeDue, isOverdue } from '@/lib/pure/due';
import type { DueSecret } from '@/lib/pure/schemas/secrets';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Found } from './concern';

const MOST_DUE = 1000;
const WAITING_DAYS = 7;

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

async function aboutSource(store: Store, row: SourceRow): Promise<Found> {
  const place = `${row.name} in ${row.client.name}`;
  const since = String(row.rotatedAt?.getTime());
  const shared = {
    action: 'Open the source',
    link: sourceLink(row.client.name, row.name),
    causes: [{ id: `${row.id}/${since}` }],
  };
  const failed = stepsOf(row).find(({ ok }) => !ok);
  if (row.loginProblem)
    return {
      ...shared,
      id: 'source-login',
      urgent: true,
      title: `The published password of ${place} does not log in`,
      detail: `${row.loginProblem} After a restore, rotate it.`,
    };
  if (failed)
    return {
      ...shared,
      id: 'source-failed',
      urgent: true,
      title: `A password of ${place} could not be changed`,
      detail: `The step "${failed.step}" failed. ${failed.message}`,
    };
  const isLate =
    row.rotatedAt && (row.rotatedAt < ago(WAITING_DAYS * DAY) || (nextRotationOf(row) ?? Infinity) < new Date());
  const holders = isLate && (await findHolders(store, row));
  return (
    holders &&
    holders.waitingFor > 0 && {
      ...shared,
      id: 'source-held',
      urgent: false,
      title: `The old password of ${place} still logs in`,
      detail: `Keyward is waiting for ${nameHolders(holders)}.`,
    }
  );
}

export async function aboutSources(store: Store): Promise<Found[]> {
  const found: Found[] = [];
  for (const row of await store.db.orm.source.findMany({ include: WITH_WORK, orderBy: { id: 'asc' } }))
    found.push(await aboutSource(store, row));
  return found;
}
