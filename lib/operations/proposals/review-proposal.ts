import { isKeywardError } from '@/lib/base/errors';
import { describeLosses } from '@/lib/base/text';
import { applyChanges, namesOf } from '@/lib/operations/changes/apply-changes';
import { meetsTemplates } from '@/lib/operations/changes/check-templates';
import { instancesReachedBy } from '@/lib/operations/instances/instances-using';
import { requireIncludes } from '@/lib/operations/secrets/includes';
import { refuseSourceSecrets } from '@/lib/operations/sources/source-secrets';
import { syncsReachedBy } from '@/lib/operations/syncs/syncs-of';
import { scopeOf } from '@/lib/pure/access';
import type { ProposalReview } from '@/lib/pure/schemas/proposals';
import { mayCompare } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reaches, reachOf } from '@/lib/store/rights/reach';
import type { Store } from '@/lib/store/store';
import { rehearse } from '@/lib/store/write';
import { compareWrites, toChange } from './approve-proposal';
import { allowOnProposal, reloadOpen } from './proposal-row';
import { proposedWritesPlaintext } from './proposed-values';

const LISTED = 50;

/** A dry run of its approval, and the programs and syncs that this would reach. It gives no value, so it is on no record. */
export async function reviewProposal(store: Store, caller: Caller, { id }: { id: string }): Promise<ProposalReview> {
  const { client } = await allowOnProposal(store, caller, 'proposal.review', id);
  const compares = await mayCompare(store, caller, client);
  const review = { unchanged: [] as string[], warnings: [] as string[], problem: null as string | null };
  let names: string[] = [];
  await rehearse(store, async (tx) => {
    const open = await reloadOpen(tx, id);
    names = namesOf(open.pending);
    const writes = await proposedWritesPlaintext(tx, open);
    const compared = await compareWrites(tx, [client, await requireIncludes(tx, client)], writes);
    if (compares) Object.assign(review, { unchanged: compared.unchanged, warnings: describeLosses(compared) });
    const change = toChange(caller, client, open, { writes, unchanged: compared.unchanged });
    await refuseSourceSecrets(tx.orm, client, names);
    if (change.writes.length === names.length && !(await meetsTemplates(tx, client, change.writes))) return;
    const [{ warning }] = await applyChanges(store, tx, caller, change);
    if (warning) review.warnings.push(warning);
  }).catch((error: unknown) => {
    if (names.length === 0 || !isKeywardError(error) || error.status === 503) throw error;
    review.problem = error.message;
  });

  const same = new Set(review.unchanged);
  const changing = names.filter((name) => !same.has(name));
  const running = await instancesReachedBy(store, client, changing);
  const pushing = await syncsReachedBy(store, client, changing);
  const seen = await reachOf(store, caller, 'client.view');
  const restarting = running.filter(({ watches }) => watches).length;
  const programs = running
    .filter((instance) => reaches(seen, scopeOf(instance.client)))
    .slice(0, LISTED)
    .map(({ client: { name }, host, program, watches }) => ({
      client: name,
      host,
      program,
      restarts: Boolean(watches),
    }));
  const syncs = pushing
    .filter((sync) => reaches(seen, scopeOf(sync.client)))
    .map((sync) => ({ client: sync.client.name, name: sync.name }));
  return { ...review, restarting, keeping: running.length - restarting, programs, pushing: pushing.length, syncs };
}
