import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { proposeChange } from '@/lib/operations/proposals/propose-change';
import type { changeBody, ChangeOrProposal, ChangeResult, Edit, editList } from '@/lib/pure/schemas/changes';
import type { ClientRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { allowOnClient, mayCompare } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reloadClient } from '@/lib/store/rights/find-client';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { rehearse, write } from '@/lib/store/write';
import { applyChanges, type Change } from './apply-changes';
import { allowCopying } from './copy-secrets';
import { planEditsPlaintext } from './plan-edits';

const action = 'secret.change';

export async function saveChanges(
  store: Store,
  tx: Transaction,
  caller: Caller,
  changes: Change[],
): Promise<ChangeResult[]> {
  const results = await applyChanges(
    store,
    tx,
    caller,
    ...changes.map((change): Change => ({ ...change, partOf: action })),
  );
  // The note stays out of the log, which cannot be edited, in case someone has pasted a value into it.
  for (const [at, { client }] of changes.entries())
    tx.record(caller, { action, ...about.client(client.name), details: results[at] });
  return results;
}

/** From the dashboard: one change in each client that the edits name, and all or none. Those of `propose` wait for approval. */
export async function editSecrets(
  store: Store,
  caller: Caller,
  { edits, note, dryRun, propose = [] }: z.output<typeof editList> & { dryRun?: boolean },
): Promise<ChangeOrProposal[]> {
  const planned: { client: KnownClient; edits: Edit[]; origins: KnownClient[]; blind: boolean }[] = [];
  for (const name of new Set(edits.map(({ client }) => client))) {
    const needed = propose.includes(name) ? 'proposal.create' : action;
    const client = await allowOnClient(store, caller, needed, about.client(name));
    const own = edits.filter((edit) => edit.client === name);
    const origins: KnownClient[] = [];
    for (const from of new Set(own.flatMap((edit) => (edit.do === 'copy' ? edit.from : []))))
      origins.push(await allowCopying(store, caller, from, name));
    planned.push({ client, edits: own, origins, blind: !(await mayCompare(store, caller, client)) });
  }
  if (planned.length === 0) return [];
  return (dryRun ? rehearse : write)(store, async (tx) => {
    const [changes, proposed]: [Change[], ChangeOrProposal[]] = [[], []];
    for (const { client, ...own } of planned) {
      const change = await planEditsPlaintext(tx, caller, client, { ...own, note });
      if (propose.includes(client.name)) proposed.push(await proposeChange(tx, caller, change));
      else changes.push(change);
    }
    return [...(await saveChanges(store, tx, caller, changes)), ...proposed];
  });
}

export function revisionHasMoved(client: string, revision: number, expected: number): KeywardError {
  return new KeywardError(
    'version_conflict',
    `${client} is now at revision ${revision}, and this change was based on ${expected}. Look at it again before you write.`,
  );
}

/** From the API: one change in one client. */
export async function changeSecrets(
  store: Store,
  caller: Caller,
  input: ClientRef & z.output<typeof changeBody> & { propose?: boolean },
): Promise<ChangeOrProposal> {
  const { client: name, set = [], delete: deletions = [], rename = [], expectedRevision, note } = input;
  const client = await allowOnClient(store, caller, input.propose ? 'proposal.create' : action, about.client(name));
  const edits: Edit[] = [
    ...set.map(([secret, content]) => ({ do: 'set' as const, client: name, name: secret, ...content })),
    ...deletions.map((secret) => ({ do: 'delete' as const, client: name, name: secret })),
    ...rename.map(([secret, to]) => ({ do: 'rename' as const, client: name, name: secret, to })),
  ];
  return write(store, async (tx) => {
    const { revision } = await reloadClient(tx.orm, client);
    if (expectedRevision !== undefined && expectedRevision !== revision)
      throw revisionHasMoved(name, revision, expectedRevision);
    const change = await planEditsPlaintext(tx, caller, client, { edits, note });
    if (input.propose) return proposeChange(tx, caller, change);
    return (await saveChanges(store, tx, caller, [change]))[0] as ChangeResult;
  });
}
