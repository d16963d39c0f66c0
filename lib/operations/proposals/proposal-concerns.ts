import { proposalLink } from '@/lib/base/links';
import { plural } from '@/lib/base/text';
import { where } from '@/lib/store/db/sql';
import type { Found } from '@/lib/store/kind';
import { isKnown, type Caller } from '@/lib/store/rights/caller';
import { reachOf } from '@/lib/store/rights/reach';
import { keepReached, whereClientReached } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';
import { whereState } from './list-proposals';
import type { ProposalRow } from './proposal-row';
import { createApprovalCheck } from './who-approves';

const LOOKED_AT = 1000;
const SHOWN = 5;

type Row = Pick<ProposalRow, 'id' | 'clientId' | 'actor' | 'createdBy' | 'requested'> & { client: string };

/** What the caller could approve, oldest first. Webhooks have `proposal.create`, so none of this is news. */
export async function aboutProposals(store: Store, caller: Caller): Promise<Found[]> {
  if (!isKnown(caller)) return [];
  const reach = await reachOf(store, caller, 'proposal.approve');
  const [conditions, parameters] = where(whereState('open'), whereClientReached(reach, 'client_id', 'id'));
  const rows = await store.db.sql.all<Row>(
    `SELECT id, client_id AS "clientId", actor, created_by AS "createdBy", requested,
       (SELECT name FROM clients WHERE clients.id = client_id) AS client
     FROM proposals ${conditions} ORDER BY id LIMIT ${LOOKED_AT}`,
    parameters,
  );
  const whyNot = createApprovalCheck(store, caller);
  const waiting: Row[] = [];
  for (const row of await keepReached(store, reach, rows, ({ client }) => client))
    if (!(await whyNot(row))) waiting.push(row);
  const shared = { urgent: false, action: 'Review', causes: [] };
  return [
    ...waiting.slice(0, SHOWN).map(({ id, client, createdBy }) => ({
      ...shared,
      id: `proposal:${id}`,
      title: `A change to ${client} waits for your approval`,
      detail: `From ${createdBy}.`,
      link: proposalLink(id),
    })),
    waiting.length > SHOWN && {
      ...shared,
      id: 'proposals',
      title: `${plural(waiting.length - SHOWN, 'more proposal waits', 'more proposals wait')} for your approval`,
      detail: 'The oldest are above.',
      link: '/proposals?state=open',
    },
  ];
}
