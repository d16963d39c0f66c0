import { KeywardError } from '@/lib/base/errors';
import { findHeads, noSuchSecret, requireVersion } from '@/lib/operations/secrets/find';
import type { Edit } from '@/lib/pure/schemas/changes';
import { LIMITS } from '@/lib/pure/schemas/limits';
import { isSameValue } from '@/lib/store/keyring/seal-value';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Caller } from '@/lib/store/rights/caller';
import type { Transaction } from '@/lib/store/transaction';
import type { Change, Write } from './apply-changes';
import { planCopyPlaintext } from './copy-secrets';
import { restoringWritePlaintext } from './restore-version';
import { countMoved, takeStoredPlaintext } from './take-stored';

function namesOnce(edits: Edit[]): string[] {
  const names = new Set<string>();
  for (const name of edits.flatMap((edit) => (edit.do === 'rename' ? [edit.name, edit.to] : edit.name))) {
    if (names.has(name)) throw new KeywardError('invalid_input', `${name} stands in the change twice. Give it once.`);
    names.add(name);
  }
  if (names.size === 0) throw new KeywardError('invalid_input', 'The change is empty. Set, rename or delete a secret.');
  if (names.size > LIMITS.importSecrets) throw new KeywardError('too_large', 'A change is limited to 10,000 secrets.');
  return [...names];
}

type Of<Kind extends Edit['do']> = Extract<Edit, { do: Kind }>;

/** A renaming adds the value and the note under the new name, and deletes the old one, which keeps the versions. */
async function renamingWrites(tx: Transaction, client: KnownClient, edits: Of<'rename'>[]): Promise<Write[]> {
  const stored = await takeStoredPlaintext(
    tx,
    client,
    edits.map(({ name }) => name),
    0,
  );
  return edits.map((edit) => {
    const old = stored.get(edit.name);
    if (!old) throw noSuchSecret(edit);
    const { value: plaintext, template = false } = edit.content ?? { ...old.written, value: old.written.plaintext };
    // Those who hold the old version hold the new one only if the value stays.
    const details = {
      renamedFrom: edit.name,
      renamedVersion: isSameValue({ plaintext }, old.written) ? old.version : undefined,
    };
    const origin = edit.content ? undefined : { client: client.name, name: edit.name, version: old.version };
    return { name: edit.to, plaintext, template, note: old.note, details, origin };
  });
}

/** Turns one client's edits into a change. `origins` are the clients from which the caller has been allowed to copy. */
export async function planEditsPlaintext(
  tx: Transaction,
  caller: Caller,
  client: KnownClient,
  { edits, note, origins = [], blind }: { edits: Edit[]; note?: string; origins?: KnownClient[]; blind?: boolean },
): Promise<Change> {
  const all = <Kind extends Edit['do']>(kind: Kind): Of<Kind>[] =>
    edits.filter((edit): edit is Of<Kind> => edit.do === kind);
  const heads = await findHeads(tx.sql, client, namesOnce(edits));
  for (const edit of edits) requireVersion(edit, heads.get(edit.name), edit.expectedVersion);
  const renamed = all('rename');
  for (const { to } of renamed) requireVersion({ client: client.name, name: to }, heads.get(to), 0);

  const counted = countMoved();
  const moved: Write[] = [];
  const take = (write: Write): void => {
    counted(write);
    moved.push(write);
  };
  (await renamingWrites(tx, client, renamed)).forEach(take);
  for (const edit of all('restore'))
    take(await restoringWritePlaintext(tx, client, edit, heads.get(edit.name)?.version ?? 0));
  for (const origin of origins)
    for (const overwrite of [false, true]) {
      const copied = all('copy').filter((edit) => edit.from === origin.name && edit.overwrite === overwrite);
      const names = copied.map(({ name }) => name);
      (await planCopyPlaintext(tx, caller, { origin, client }, { names, overwrite, blind })).writes.forEach(take);
    }

  const typed = all('set').map(({ name, value, template = false, note }) => ({
    name,
    plaintext: value,
    template,
    note,
  }));
  return {
    client,
    kind: 'edit',
    note,
    writes: [...typed, ...moved],
    deletions: [...all('delete'), ...renamed].map(({ name }) => name),
    revivals: all('bring back').map(({ name }) => name),
    renamings: renamed.length > 0 ? renamed.map(({ name, to }) => [name, to]) : undefined,
  };
}
