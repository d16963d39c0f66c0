import { KeywardError } from '@/lib/base/errors';
import { reached } from '@/lib/base/points';
import { someNames } from '@/lib/base/text';
import type { Change } from '@/lib/operations/changes/apply-changes';
import { saveChanges } from '@/lib/operations/changes/edit-secrets';
import { compareImport } from '@/lib/operations/imports/compare-import';
import { findHeads } from '@/lib/operations/secrets/find';
import { requireIncludes } from '@/lib/operations/secrets/includes';
import { createOwnCheck } from '@/lib/operations/users/same-person';
import type { ChangeResult } from '@/lib/pure/schemas/changes';
import type { ApprovedProposal, ProposalAnswer } from '@/lib/pure/schemas/proposals';
import { about } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { recordingRefusal } from '@/lib/store/rights/allow';
import { nameOf, type Caller } from '@/lib/store/rights/caller';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { endProposal } from './end-proposal';
import { allowOnProposal, findStale, type Open, reloadOpen } from './proposal-row';
import { type ProposedWrite, proposedWritesPlaintext } from './proposed-values';
import { whyNotApprove } from './who-approves';

const action = 'proposal.approve';

export function compareWrites(
  tx: Transaction,
  clients: [KnownClient, KnownClient[]],
  writes: ProposedWrite[],
): ReturnType<typeof compareImport> {
  const templates = new Set(writes.filter(({ template }) => template).map(({ name }) => name));
  return compareImport(tx, clients, new Map(writes.map(({ name, plaintext }) => [name, plaintext])), templates);
}

/**
 * The change that an approval makes. A value that was typed is written by whoever typed it, so that they hold it and the
 * approver does not. An import leaves out what is `unchanged`, which its proposer may not have been told.
 */
export function toChange(
  caller: Caller,
  client: KnownClient,
  { plan, pending }: Open,
  { writes, unchanged }: { writes: ProposedWrite[]; unchanged: string[] },
): Change & { writes: ProposedWrite[] } {
  const { kind, deletions, revivals, renamings, author } = pending;
  const proposedBy = plan.createdBy;
  const leftOut = new Set(kind === 'import' ? unchanged : []);
  const signed = (one: ProposedWrite): ProposedWrite =>
    one.origin
      ? { ...one, details: { ...one.details, proposedBy } }
      : { ...one, author, details: { ...one.details, approvedBy: nameOf(caller) } };
  return {
    ...{ client, kind, note: plan.note, deletions, revivals, renamings, proposedBy },
    writes: writes.filter(({ name }) => !leftOut.has(name)).map(signed),
  };
}

/** Whoever has revealed a value has had the version that it has now become. */
async function recordReveals(tx: Transaction, client: KnownClient, writes: ProposedWrite[]): Promise<void> {
  const revealed = writes.filter(({ revealedTo }) => revealedTo.length > 0);
  const heads = await findHeads(
    tx.sql,
    client,
    revealed.map(({ name }) => name),
  );
  for (const { name, revealedTo } of revealed) {
    const details = { version: heads.get(name)?.version, via: 'proposal' };
    for (const reader of revealedTo)
      tx.record(reader, { action: 'secret.read', ...about.secret(client.name, name), details });
  }
}

/** The change is made and the proposal ends in one write, so it is applied once or not at all. */
export async function approveProposal(
  store: Store,
  caller: Caller,
  { id, note }: ProposalAnswer,
): Promise<ApprovedProposal> {
  const { row, client } = await allowOnProposal(store, caller, action, id);
  const isOwn = await createOwnCheck(store, caller)(row.actor);
  // Or a proposer could walk over to a colleague's unattended browser.
  requireRecentSignIn(caller);
  return write(store, async (tx) => {
    const open = await reloadOpen(tx, id);
    const why = await whyNotApprove(tx.sql, caller, open.row, isOwn || open.row.actor !== row.actor);
    if (why) throw new KeywardError('forbidden', why);
    const stale = await findStale(tx.sql, client, open.pending);
    if (stale.length > 0)
      throw new KeywardError(
        'version_conflict',
        `Changed since it was proposed: ${someNames(stale)}. Nothing was applied. Reject it, and have it proposed again.`,
      );

    const writes = await proposedWritesPlaintext(tx, open);
    const { unchanged = [] } =
      open.pending.kind === 'import'
        ? await compareWrites(tx, [client, await requireIncludes(tx, client)], writes)
        : {};
    const change = toChange(caller, client, open, { writes, unchanged });
    const [{ revision, added, changed, deleted, warning }] = (await saveChanges(store, tx, caller, [change])) as [
      ChangeResult,
    ];
    await recordReveals(tx, client, change.writes);
    const isEmpty = added.length + changed.length + deleted.length === 0;
    const made = { names: { added, changed, deleted }, revision: isEmpty ? undefined : revision };
    const record = await endProposal(tx, caller, open.row, { state: 'applied', note, ...made });
    reached('proposal: approved');
    return { ...record, ...(warning && { warning }) };
  }).catch(recordingRefusal(store, caller, { action, ...about.client(client.name) }));
}
