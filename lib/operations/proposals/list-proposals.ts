import { pace } from '@/lib/base/pace';
import { ago } from '@/lib/base/time';
import { findActors } from '@/lib/operations/holders/actors';
import { WITH_CLIENT } from '@/lib/operations/keys/key-record';
import { warnOfNoApprover } from '@/lib/operations/protection/approvers';
import { scopeOf } from '@/lib/pure/access';
import { toSizedPage, type Page } from '@/lib/pure/schemas/common';
import type { ProposalDetail, ProposalQuery, ProposalRecord, ProposalState } from '@/lib/pure/schemas/proposals';
import { about } from '@/lib/store/chain/event';
import { type Condition, where } from '@/lib/store/db/sql';
import { allowOnClient, allowSomewhere } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reaches, reachOf } from '@/lib/store/rights/reach';
import { keepReached, whereClientReached } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';
import { allowOnProposal, findStale, LIFE, sealedPlan, toProposalRecord } from './proposal-row';
import { remarksOn } from './remarks';
import { createApprovalCheck, mayWithdraw } from './who-approves';

const action = 'proposal.view';

export function whereState(state: ProposalState): Condition {
  if (state === 'open') return ["state = 'open' AND created_at > ?", ago(LIFE)];
  if (state === 'expired') return ["state = 'expired' OR (state = 'open' AND created_at <= ?)", ago(LIFE)];
  return ['state = ?', state];
}

/** Newest first, with names and no value. */
export async function listProposals(
  store: Store,
  caller: Caller,
  { state, client, cursor, limit }: ProposalQuery,
): Promise<Page<ProposalRecord>> {
  const only = client && (await allowOnClient(store, caller, action, about.client(client)));
  const reach = await allowSomewhere(store, caller, action);
  const [conditions, parameters] = where(
    only ? ['client_id = ?', only.id] : whereClientReached(reach, 'client_id', 'id'),
    state && whereState(state),
    cursor && ['id < ?', cursor],
  );
  const sizes = await store.db.sql.all<{ id: string; size: number }>(
    `SELECT id, octet_length("plan") AS size FROM proposals ${conditions} ORDER BY id DESC LIMIT ${limit + 1}`,
    parameters,
  );
  const page = toSizedPage(sizes, Math.min(limit, 500), ({ id }) => id);
  const rows = await store.db.orm.proposal.findMany({
    where: { id: { in: page.items.map(({ id }) => id) } },
    include: WITH_CLIENT,
    orderBy: { id: 'desc' },
  });
  const keyring = await freshKeyring(store);
  const items: ProposalRecord[] = [];
  for (const row of await keepReached(store, reach, rows, (one) => one.client.name)) {
    await pace();
    items.push(toProposalRecord(row, sealedPlan.plaintextOrNone(keyring, row)));
  }
  return { ...page, items };
}

/** With what its names tell, and what the caller can do about it. */
export async function getProposal(store: Store, caller: Caller, { id }: { id: string }): Promise<ProposalDetail> {
  const { row, client } = await allowOnProposal(store, caller, action, id);
  const plan = sealedPlan.plaintextOrNone(await freshKeyring(store), row);
  const record = toProposalRecord(row, plan);
  const nothing = {
    remarks: [],
    restored: [],
    stale: [],
    cannotApprove: null,
    mayWithdraw: false,
    warnings: [],
  };
  if (record.state !== 'open') return { ...record, ...nothing };

  const { orm, sql } = store.db;
  const pending = plan?.pending;
  const writes = reaches(await reachOf(store, caller, 'proposal.approve'), scopeOf(client));
  const cannotApprove = writes
    ? await createApprovalCheck(store, caller)(row)
    : 'Approving takes write access to its client.';
  const isGone = (await findActors(orm, [row.actor])).get(row.actor)?.active !== true;
  const warnings = [
    isGone && `Whoever ${row.requested ? 'asked for this' : 'proposed this'} has lost their access since.`,
    cannotApprove && (await warnOfNoApprover(orm, client, row.requested && !writes ? '' : row.actor)),
  ];
  return {
    ...record,
    remarks: pending ? remarksOn(client.name, pending) : [],
    restored: pending?.revivals ?? [],
    stale: pending ? await findStale(sql, client, pending) : [],
    cannotApprove: cannotApprove ?? null,
    mayWithdraw: await mayWithdraw(store, caller, row),
    warnings: warnings.filter((warning) => typeof warning === 'string'),
  };
}
