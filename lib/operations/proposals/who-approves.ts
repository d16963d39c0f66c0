import { guardsOf } from '@/lib/operations/protection/guards';
import { createOwnCheck } from '@/lib/operations/users/same-person';
import type { Sql } from '@/lib/store/db/database';
import { actorOf, isKnown, type Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { proposerName, type ProposalRow } from './proposal-row';

type Whose = Pick<ProposalRow, 'clientId' | 'actor' | 'requested'>;

/**
 * For a caller who may write the client: why they are no second person. Whoever has a request's link could have filled it
 * in, which matters only where they could not simply write the value.
 */
export async function whyNotApprove(sql: Sql, caller: Caller, row: Whose, isOwn: boolean): Promise<string | undefined> {
  if (caller.kind === 'trust' || (isKnown(caller) && caller.loan))
    return 'A job’s key or a lent key cannot approve. A person must look at it.';
  if (!isOwn) return undefined;
  if (!row.requested)
    return 'This proposal is yours, or came from a key that you have had. Someone else must approve it.';
  if ((await guardsOf(sql, { id: row.clientId })).length === 0) return undefined;
  return 'You asked for these values, and they would reach a protected client. Someone else must approve them.';
}

/** `whyNotApprove` outside a transaction, for one or many. */
export function createApprovalCheck(store: Store, caller: Caller): (row: Whose) => Promise<string | undefined> {
  const isOwn = createOwnCheck(store, caller);
  return async (row) => whyNotApprove(store.db.sql, caller, row, await isOwn(row.actor));
}

/** The proposer, or the user who has had the key. A lent key withdraws only what it has proposed itself. */
export async function mayWithdraw(store: Store, caller: Caller, row: ProposalRow): Promise<boolean> {
  const { actor } = actorOf(caller);
  if (isKnown(caller) && caller.loan) return actor === row.actor && proposerName(actorOf(caller)) === row.createdBy;
  return actor === row.actor || (caller.kind === 'user' && (await createOwnCheck(store, caller)(row.actor)));
}
