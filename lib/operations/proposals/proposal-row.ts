import { KeywardError } from '@/lib/base/errors';
import { ago, DAY } from '@/lib/base/time';
import { type Change, namesOf, type Write } from '@/lib/operations/changes/apply-changes';
import { WITH_CLIENT } from '@/lib/operations/keys/key-record';
import { findHeads, type Head } from '@/lib/operations/secrets/find';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import type { ChangedNames } from '@/lib/pure/schemas/changes';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { ProposalRecord, ProposalState } from '@/lib/pure/schemas/proposals';
import { about, type Actor } from '@/lib/store/chain/event';
import type { Orm, Prisma, Sql } from '@/lib/store/db/database';
import type { Keyring } from '@/lib/store/keyring/keyring';
import { sealedSettings } from '@/lib/store/keyring/sealed-settings';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { allowOnClient, allowSomewhere } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reachOf } from '@/lib/store/rights/reach';
import { keepReached } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';

export type ProposalRow = Prisma.ProposalGetPayload<{ include: typeof WITH_CLIENT }>;

/** Its columns are sealed with it, so that no change to the database can move it, reopen it or give it another proposer. */
export interface Plan extends Pick<ProposalRow, 'clientId' | 'state' | 'actor' | 'requested'> {
  createdAt: number;
  names: ChangedNames & { more?: true };
  note: string;
  createdBy: string;
  /** Only while it is open. */
  pending?: Pending;
  end?: { at: string; by: string; note?: string; revision?: number };
}

export interface Pending extends Pick<Change, 'kind' | 'deletions' | 'revivals' | 'renamings'> {
  writes: (Omit<Write, 'plaintext'> & { empty?: boolean })[];
  /** Whoever has typed its values. */
  author: Actor;
  /** Of each secret that it touches and that was there, what `standingOf` said. */
  bases: [name: string, standing: string][];
}

export const sealedPlan = sealedSettings<'proposal', Plan, Omit<ProposalRow, 'client'>>(
  'proposal',
  () => 'The proposal',
  (plan, row) =>
    (['clientId', 'state', 'actor', 'requested'] as const).every((field) => plan[field] === row[field]) &&
    plan.createdAt === Number(row.createdAt),
);

/** A key's label is its issuer's own word, and could be a colleague's name. */
export const proposerName = ({ actor, actorName }: Actor): string =>
  `${actorName ?? actor}${actor.startsWith('key:') ? ' (API key)' : ''}`;

export const LIFE = LIMITS.proposalDays * DAY;

/** It has expired from that moment, also before the job has erased its values. */
const whereOpen = (): Prisma.ProposalWhereInput => ({ state: 'open', createdAt: { gt: ago(LIFE) } });

function stateOf({ state, createdAt }: Pick<ProposalRow, 'state' | 'createdAt'>): ProposalState {
  return state === 'open' && createdAt <= ago(LIFE) ? 'expired' : (state as ProposalState);
}

export async function openAmong(orm: Orm, ids: string[]): Promise<{ id: string; client: string }[]> {
  if (ids.length === 0) return [];
  const where = { id: { in: [...new Set(ids)] }, ...whereOpen() };
  const rows = await orm.proposal.findMany({ where, select: { id: true, ...WITH_CLIENT }, orderBy: { id: 'asc' } });
  return rows.map(({ id, client }) => ({ id, client: client.name }));
}

/** A deleted secret is as good as none, unless it is the one to bring back. */
export function standingOf(head: Head | undefined, isRevived: boolean): string | undefined {
  return head && (head.live || isRevived) ? `${head.id}/${head.version}/${head.revision}` : undefined;
}

/** Those of its secrets that have changed since it was made. */
export async function findStale(sql: Sql, client: KnownClient, pending: Pending): Promise<string[]> {
  const [names, bases, revived] = [[...new Set(namesOf(pending))], new Map(pending.bases), new Set(pending.revivals)];
  const heads = await findHeads(sql, client, names);
  return names.filter((name) => standingOf(heads.get(name), revived.has(name)) !== bases.get(name)).sort();
}

export function toProposalRecord(row: ProposalRow, plan: Plan | undefined): ProposalRecord {
  const { names = { added: [], changed: [], deleted: [] }, note = '', end } = plan ?? {};
  return {
    ...{ id: row.id, client: row.client.name, state: stateOf(row), note, ...names },
    createdAt: row.createdAt.toISOString(),
    createdBy: plan?.createdBy ?? row.createdBy,
    requested: Boolean(row.requested),
    expiresAt: new Date(Number(row.createdAt) + LIFE).toISOString(),
    endedAt: end?.at ?? null,
    endedBy: end?.by ?? null,
    endNote: end?.note ?? null,
    revision: end?.revision ?? null,
    ...(!plan && { damaged: true }),
  };
}

const noSuchProposal = (): KeywardError => new KeywardError('not_found', 'There is no such proposal.');

export async function findProposal(orm: Orm, id: string): Promise<ProposalRow> {
  const row = await orm.proposal.findUnique({ where: { id }, include: WITH_CLIENT });
  if (row?.id !== id) throw noSuchProposal();
  return row;
}

/** It is hidden from whoever does not see its client. */
export async function allowOnProposal(
  store: Store,
  caller: Caller,
  action: AuditAction,
  id: string,
): Promise<{ row: ProposalRow; client: KnownClient }> {
  await allowSomewhere(store, caller, action);
  const seen = await reachOf(store, caller, 'proposal.view');
  const [row] = await keepReached(store, seen, [await findProposal(store.db.orm, id)], ({ client }) => client.name);
  const client = row && (await allowOnClient(store, caller, action, about.client(row.client.name)));
  if (!row || client?.id !== row.clientId) throw noSuchProposal();
  return { row, client };
}

export function requireOpen(row: ProposalRow): ProposalRow {
  const state = stateOf(row);
  if (state === 'open') return row;
  throw new KeywardError('conflict', `That proposal ${state === 'expired' ? 'has expired' : `has been ${state}`}.`);
}

export interface Open {
  row: ProposalRow;
  plan: Plan;
  pending: Pending;
}

/** In the transaction that acts on it, so that it ends only once. */
export async function reloadOpen({ orm, keyring }: { orm: Orm; keyring: Keyring }, id: string): Promise<Open> {
  const row = requireOpen(await findProposal(orm, id));
  const plan = sealedPlan.plaintext(keyring, row);
  return { row, plan, pending: plan.pending as Pending };
}
