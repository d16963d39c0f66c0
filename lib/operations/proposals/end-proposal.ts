import { KeywardError } from '@/lib/base/errors';
import { someNames } from '@/lib/base/text';
import { WITH_CLIENT } from '@/lib/operations/keys/key-record';
import type { ChangedNames } from '@/lib/pure/schemas/changes';
import type { ProposalAnswer, ProposalRecord } from '@/lib/pure/schemas/proposals';
import { about } from '@/lib/store/chain/event';
import { refuse } from '@/lib/store/rights/allow';
import { nameOf, SYSTEM, type Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import {
  allowOnProposal,
  findProposal,
  LIFE,
  type Plan,
  type ProposalRow,
  requireOpen,
  sealedPlan,
  toProposalRecord,
} from './proposal-row';
import { mayWithdraw } from './who-approves';

const ACTIONS = {
  applied: 'proposal.approve',
  rejected: 'proposal.reject',
  withdrawn: 'proposal.withdraw',
  expired: 'proposal.expire',
} as const;

interface Ending {
  state: keyof typeof ACTIONS;
  note?: string;
  /** What an approval has done in the end. */
  names?: ChangedNames;
  revision?: number;
}

const KEPT_NAMES = 100;

/** An ended proposal stays for good, and whoever sees a name can make one. */
function firstNames({ added, changed, deleted }: ChangedNames): Plan['names'] {
  const more = [added, changed, deleted].some(({ length }) => length > KEPT_NAMES) || undefined;
  const first = (names: string[]): string[] => names.slice(0, KEPT_NAMES);
  return { added: first(added), changed: first(changed), deleted: first(deleted), more };
}

/** However it ends, its values are erased. One that does not decrypt can be ended too, and its names are then lost. */
export async function endProposal(
  tx: Transaction,
  caller: Caller,
  row: ProposalRow,
  { state, note, names, revision }: Ending,
): Promise<ProposalRecord> {
  const { id, clientId, actor, requested, createdAt } = row;
  const before = toProposalRecord(row, sealedPlan.plaintextOrNone(tx.keyring, row));
  const { added, changed, deleted } = names ?? before;
  const plan: Plan = {
    ...{
      clientId,
      state,
      actor,
      requested,
      createdAt: Number(createdAt),
      note: before.note,
      createdBy: before.createdBy,
    },
    names: names ?? firstNames(before),
    end: { at: tx.now.toISOString(), by: nameOf(caller), note: note || undefined, revision },
  };
  await tx.orm.proposedValue.deleteMany({ where: { proposalId: id } });
  const ended = await sealedPlan.update(tx, row, plan, { state });
  const details = {
    id,
    proposedBy: before.createdBy,
    proposer: actor,
    secrets: someNames([...added, ...changed, ...deleted]),
    revision,
  };
  tx.record(caller, { action: ACTIONS[state], ...about.client(row.client.name), details });
  return toProposalRecord(ended, plan);
}

function end(store: Store, caller: Caller, id: string, ending: Ending): Promise<ProposalRecord> {
  return write(store, async (tx) => endProposal(tx, caller, requireOpen(await findProposal(tx.orm, id)), ending));
}

export async function rejectProposal(
  store: Store,
  caller: Caller,
  { id, note }: ProposalAnswer,
): Promise<ProposalRecord> {
  await allowOnProposal(store, caller, ACTIONS.rejected, id);
  return end(store, caller, id, { state: 'rejected', note });
}

export async function withdrawProposal(
  store: Store,
  caller: Caller,
  { id, note }: ProposalAnswer,
): Promise<ProposalRecord> {
  const action = ACTIONS.withdrawn;
  const { row, client } = await allowOnProposal(store, caller, action, id);
  if (!(await mayWithdraw(store, caller, row))) {
    const message = 'Only whoever made a proposal can withdraw it. With write access, reject it.';
    await refuse(store, caller, { action, ...about.client(client.name) }, new KeywardError('forbidden', message));
  }
  return end(store, caller, id, { state: 'withdrawn', note });
}

/** For work that made a proposal and is taken back. If it has been applied, this returns that revision. */
export async function withdrawUnlessApplied(tx: Transaction, caller: Caller, id: string): Promise<number | undefined> {
  const row = await findProposal(tx.orm, id);
  if (row.state === 'open') await endProposal(tx, caller, row, { state: 'withdrawn' });
  return row.state === 'applied' ? sealedPlan.plaintext(tx.keyring, row).end?.revision : undefined;
}

/** Erases one, and returns whether there may be more. */
export async function expireProposals(store: Store): Promise<boolean> {
  const where = { state: 'open', createdAt: { lte: new Date(store.clock.earliestNow() - LIFE) } };
  if (!(await store.db.orm.proposal.findFirst({ where, select: { id: true } }))) return false;
  await write(store, async (tx) => {
    const row = await tx.orm.proposal.findFirst({ where, include: WITH_CLIENT });
    if (row) await endProposal(tx, SYSTEM, row, { state: 'expired' });
  });
  return true;
}
