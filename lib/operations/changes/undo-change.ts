import { isDeepStrictEqual } from 'node:util';
import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { someNames } from '@/lib/base/text';
import { proposeChange } from '@/lib/operations/proposals/propose-change';
import { findHeads, type Heads } from '@/lib/operations/secrets/find';
import type { changeRef, ChangeOrProposal } from '@/lib/pure/schemas/changes';
import { about } from '@/lib/store/chain/event';
import type { Change as ChangeRow } from '@/lib/store/db/database';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { rehearse, write } from '@/lib/store/write';
import { applyChanges, type Change, type Trail } from './apply-changes';
import { toChangeRecord } from './list-changes';
import { takeStoredPlaintext } from './take-stored';

/** A change from before 0.3.0 has no trail. That of one which is still the last to its secrets can be worked out. */
async function trailOf(tx: Transaction, row: ChangeRow, heads: Heads): Promise<Trail> {
  const stored = JSON.parse(row.names) as Partial<Trail>;
  if (stored.versions) return stored as Trail;
  const { added, changed } = toChangeRecord(row);
  const where = { clientId: row.clientId, createdAt: row.createdAt };
  const made = new Set(
    (await tx.orm.secretVersion.findMany({ where, select: { name: true } })).map(({ name }) => name),
  );
  const written = new Set([...changed, ...added.filter((name) => made.has(name))]);
  const untouched = [...heads].filter(([, { revision }]) => revision === row.revision);
  return { versions: untouched.map(([name, { version }]) => [name, version - Number(written.has(name)), version]) };
}

/** Those that are no longer as the change left them. Later changes that have been undone do not count. */
async function changedSince(
  tx: Transaction,
  client: KnownClient,
  row: ChangeRow,
  { heads, after }: { heads: Heads; after: Map<string, number> },
): Promise<string[]> {
  const deleted = new Set(toChangeRecord(row).deleted);
  const touched = [...heads].filter(([, { revision }]) => revision !== row.revision);
  // A name that was removed for good and used again counts its versions anew. Its id is then the younger.
  const alike = touched
    .filter(([name, { id, live }]) => after.has(name) && id < row.id && live !== deleted.has(name))
    .map(([name]) => name);
  const back = (name: string): number => (heads.get(name)?.version ?? 0) - (after.get(name) ?? 0);
  const then = await takeStoredPlaintext(tx, client, alike, back);
  const now = await takeStoredPlaintext(tx, client, alike, 0);
  return touched
    .map(([name]) => name)
    .filter((name) => !then.has(name) || !isDeepStrictEqual(then.get(name)?.written, now.get(name)?.written))
    .sort();
}

async function opposite(tx: Transaction, client: KnownClient, revision: number): Promise<Change> {
  const row = await tx.orm.change.findUnique({ where: { clientId_revision: { clientId: client.id, revision } } });
  if (!row) throw new KeywardError('not_found', `${client.name} has no change with the revision ${revision}.`);
  const { added, changed, deleted } = toChangeRecord(row);
  function refuseAny(why: string, names: string[]): void {
    if (names.length > 0)
      throw new KeywardError('conflict', `Revision ${revision} cannot be undone. ${why}: ${someNames(names)}.`);
  }

  const names = [...added, ...changed, ...deleted];
  const heads = await findHeads(tx.sql, client, names);
  refuseAny(
    'Removed for good since then',
    names.filter((name) => !heads.has(name)),
  );
  const { versions, renamings } = await trailOf(tx, row, heads);
  const after = new Map(versions.map(([name, , version]) => [name, version]));
  refuseAny('Changed since then', await changedSince(tx, client, row, { heads, after }));

  // A secret that was written over a deleted one gets its old value back too, since that is what Bring back gives.
  const before = new Map(versions.map(([name, version]) => [name, version]));
  const back = (name: string): number => (heads.get(name)?.version ?? 0) - (before.get(name) ?? 0);
  const earlier = await takeStoredPlaintext(
    tx,
    client,
    names.filter((name) => back(name) > 0),
    back,
  );
  const lost = [...changed, ...deleted].filter((name) => back(name) > 0 && !earlier.has(name));
  refuseAny('The version before it has been removed for good', lost);
  const renamedFrom = new Map(renamings);
  const writes = [...earlier].map(([name, { written, version }]) => ({
    name,
    ...written,
    details: { via: 'undo', restoredFrom: version, renamedFrom: renamedFrom.get(name) },
    origin: { client: client.name, name, version },
  }));
  return {
    client,
    kind: 'undo',
    partOf: 'secret.undo',
    note: `Undoes revision ${revision}`,
    undoes: revision,
    writes,
    deletions: added,
    revivals: deleted.filter((name) => !earlier.has(name)),
    renamings: renamings?.map(([from, to]) => [to, from]),
  };
}

/** Takes a change back as a new one, so that no version is lost and the undo can be undone too. */
export async function undoChange(
  store: Store,
  caller: Caller,
  { client: name, revision, dryRun, propose }: z.output<typeof changeRef> & { dryRun: boolean; propose?: boolean },
): Promise<ChangeOrProposal> {
  const event = { action: 'secret.undo', ...about.client(name) } as const;
  const client = await allowOnClient(store, caller, propose ? 'proposal.create' : event.action, event);
  return (dryRun ? rehearse : write)(store, async (tx) => {
    const change = await opposite(tx, client, revision);
    if (propose) return proposeChange(tx, caller, change);
    const [result] = await applyChanges(store, tx, caller, change);
    tx.record(caller, { ...event, details: { undone: revision, ...result } });
    return dryRun ? { ...result, revision: result.revision - 1 } : result;
  });
}
