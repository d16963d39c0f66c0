// A proposer may see only names, so nothing that is said here depends on a stored value.
import { KeywardError } from '@/lib/base/errors';
import { proposalLink } from '@/lib/base/links';
import { someNames } from '@/lib/base/text';
import { type Change, namesOf, outcomeOf } from '@/lib/operations/changes/apply-changes';
import { describeFault } from '@/lib/operations/changes/check-templates';
import { warnOfNoApprover } from '@/lib/operations/protection/approvers';
import { findHeads, noSuchSecret, type Heads } from '@/lib/operations/secrets/find';
import { refuseSourceSecrets } from '@/lib/operations/sources/source-secrets';
import { digestsNow } from '@/lib/operations/values/digests-now';
import { newId } from '@/lib/pure/crypto/id';
import type { ChangeOrProposal } from '@/lib/pure/schemas/changes';
import { LIMITS } from '@/lib/pure/schemas/limits';
import { createFiller, namesIn } from '@/lib/pure/template';
import { about, type Actor } from '@/lib/store/chain/event';
import { actorOf, type Caller } from '@/lib/store/rights/caller';
import { reloadClient } from '@/lib/store/rights/find-client';
import type { Transaction } from '@/lib/store/transaction';
import { proposerName, sealedPlan, standingOf } from './proposal-row';
import { storeProposedValues } from './proposed-values';

function requireThere({ client, writes = [], deletions = [], revivals = [] }: Change, heads: Heads): void {
  const written = new Set(writes.map(({ name }) => name));
  const name =
    deletions.find((one) => !heads.get(one)?.live && !written.has(one)) ??
    revivals.find((one) => heads.get(one)?.live !== false);
  if (name !== undefined) throw noSuchSecret({ client: client.name, name });
}

/** The templates that were typed, with every other value taken as empty. The reviewer is told what else would break. */
async function checkTyped(tx: Transaction, { client, writes = [], revivals }: Change): Promise<void> {
  const typed = writes.filter(({ template, origin }) => template && !origin);
  if (typed.length === 0) return;
  const parts = [...new Set(typed.flatMap(({ plaintext }) => namesIn(plaintext)))];
  const stored = (await digestsNow(tx, [client], parts))(client.id);
  const there = new Set([...stored.keys(), ...namesOf({ writes, revivals })]);
  const own = new Map(typed.map((write) => [write.name, write]));
  const fill = createFiller(
    (name) => own.get(name) ?? (there.has(name) ? { plaintext: '', template: false } : undefined),
  );
  for (const filled of typed.map(({ name }) => fill(name)))
    if ('fault' in filled)
      throw new KeywardError('invalid_input', `${describeFault(filled)} Nothing was proposed.`, { field: 'value' });
}

async function requireRoom({ orm }: Transaction, actor: string, bytes: number): Promise<void> {
  const open = await orm.proposal.aggregate({ where: { actor, state: 'open' }, _count: true, _sum: { bytes: true } });
  if (open._count < LIMITS.proposals && (open._sum.bytes ?? 0) + bytes <= LIMITS.proposedBytes) return;
  throw new KeywardError(
    'too_large',
    `One user or key can have ${LIMITS.proposals} open proposals, with 64 MiB together. Withdraw some first.`,
  );
}

/** Someone with no account, and the actor who has asked them. */
export interface Partner {
  author: Actor;
  askedBy: string;
}

/** In place of `applyChanges`. It makes no proposal of a change that is empty, nor in a dry run. */
export async function proposeChange(tx: Transaction, by: Caller | Partner, change: Change): Promise<ChangeOrProposal> {
  const { client, kind, note = '', writes = [], deletions, revivals, renamings } = change;
  const { revision } = await reloadClient(tx.orm, client);
  const all = [...new Set(namesOf(change))];
  const heads = await findHeads(tx.sql, client, all);
  const names = outcomeOf(change, heads);
  await refuseSourceSecrets(tx.orm, client, all);
  requireThere(change, heads);
  await checkTyped(tx, change);
  if (all.length === 0 || tx.isRehearsal) return { revision, ...names };

  const requested = 'askedBy' in by;
  const author = requested ? by.author : actorOf(by);
  const bound = {
    clientId: client.id,
    state: 'open',
    actor: requested ? by.askedBy : author.actor,
    requested: requested || null,
  };
  const revived = new Set(revivals);
  const bases = all.flatMap((name): [string, string][] => {
    const standing = standingOf(heads.get(name), revived.has(name));
    return standing === undefined ? [] : [[name, standing]];
  });
  const withoutValues = writes.map((write) => ({
    ...write,
    plaintext: undefined,
    empty: write.plaintext === '' || undefined,
  }));
  const pending = { kind, writes: withoutValues, deletions, revivals, renamings, author, bases };
  const [id, createdBy] = [newId(), proposerName(author)];
  const sealed = sealedPlan.seal(tx.keyring, id, {
    ...bound,
    createdAt: Number(tx.now),
    createdBy,
    names,
    note,
    pending,
  });
  const bytes = writes.reduce((sum, { plaintext }) => sum + Buffer.byteLength(plaintext), sealed.plan.length);
  await requireRoom(tx, bound.actor, bytes);
  await tx.orm.proposal.create({
    data: { id, ...bound, createdBy, bytes, createdAt: tx.now, ...sealed },
    select: { id: true },
  });
  await storeProposedValues(tx, id, writes);
  // The note stays out of the log, which cannot be edited, in case someone has pasted a value into it.
  const details = { id, secrets: someNames(all), ...names, link: proposalLink(id) };
  tx.record(author, { action: 'proposal.create', ...about.client(client.name), details });
  const warning = requested ? undefined : await warnOfNoApprover(tx.orm, client, author.actor);
  return { revision, ...names, proposal: { id, state: 'open', ...(warning && { warning }) } };
}
