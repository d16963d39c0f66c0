import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import type { changeBody, ChangeResult, Edit, editList } from '@/lib/pure/schemas/changes';
import type { ClientRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { allowOnClient } from '@/lib/store/rights/allow';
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

/** From the dashboard: one change in each client that the edits name, and all or none of them. */
export async function editSecrets(
  store: Store,
  caller: Caller,
  { edits, note, dryRun }: z.output<typeof editList> & { dryRun?: boolean },
): Promise<ChangeResult[]> {
  const planned: { client: KnownClient; edits: Edit[]; origins: KnownClient[] }[] = [];
  for (const name of new Set(edits.map(({ client }) => client))) {
    const client = await allowOnClient(store, caller, action, about.client(name));
    const own = edits.filter((edit) => edit.client === name);
    const origins: KnownClient[] = [];
    for (const from of new Set(own.flatMap((edit) => (edit.do === 'copy' ? edit.from : []))))
      origins.push(await allowCopying(store, caller, from, name));
    planned.push({ client, edits: own, origins });
  }
  if (planned.length === 0) return [];
  return (dryRun ? rehearse : write)(store, async (tx) => {
    const changes: Change[] = [];
    for (const { client, ...own } of planned)
      changes.push(await planEditsPlaintext(tx, caller, client, { ...own, note }));
    return saveChanges(store, tx, caller, changes);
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
  input: ClientRef & z.output<typeof changeBody>,
): Promise<ChangeResult> {
  const { client: name, set = [], delete: deletions = [], rename = [], expectedRevision, note } = input;
  const client = await allowOnClient(store, caller, action, about.client(name));
  const edits: Edit[] = [
    ...set.map(([secret, content]) => ({ do: 'set' as const, client: name, name: secret, ...content })),
    ...deletions.map((secret) => ({ do: 'delete' as const, client: name, name: secret })),
    ...rename.map(([secret, to]) => ({ do: 'rename' as const, client: name, name: secret, to })),
  ];
  return write(store, async (tx) => {
    const { revision } = await reloadClient(tx.orm, client);
    if (expectedRevision !== undefined && expectedRevision !== revision)
      throw revisionHasMoved(name, revision, expectedRevision);
    const [result] = await saveChanges(store, tx, caller, [
      await planEditsPlaintext(tx, caller, client, { edits, note }),
    ]);
    return result as ChangeResult;
  });
}
