import { chunks } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { findWrittenBack } from '@/lib/operations/personal/written-back';
import { refuseUnread } from '@/lib/operations/protection/require-second-person';
import { ClientView, SLICE } from '@/lib/operations/secrets/client-view';
import { requireIncludes } from '@/lib/operations/secrets/includes';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { ClientRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { allowOnClient, mayCompare } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reloadClient } from '@/lib/store/rights/find-client';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import type { Write } from './apply-changes';
import { revisionHasMoved, saveChanges } from './edit-secrets';

interface Put extends ClientRef {
  /** Null deletes a secret, if the client has it. */
  plaintexts: Map<string, string | null>;
  /** Whether the secrets that it does not name are deleted. */
  replace: boolean;
  /** Zero expects a client with no secrets. */
  expectedRevision?: number;
}

/**
 * A caller who reads all, edits one value and writes all back must flatten no template, override no included value and
 * share no personal one.
 */
async function differing(
  tx: Transaction,
  caller: Caller,
  client: KnownClient,
  plaintexts: Put['plaintexts'],
): Promise<Write[]> {
  const includes = await requireIncludes(tx, client);
  const personal = await findWrittenBack(tx, caller, [client, includes], plaintexts);
  const given = [...plaintexts].flatMap(([name, plaintext]) =>
    plaintext === null || personal.has(name) ? [] : { name, plaintext, template: false },
  );
  const writes: Write[] = [];
  for (const some of chunks(given, SLICE)) {
    const view = await ClientView.within(tx, client, includes);
    await view.load(some.map(({ name }) => name));
    writes.push(...some.filter(({ name, plaintext }) => !view.get(name) || view.valuePlaintext(name) !== plaintext));
  }
  return writes;
}

/** For callers that see a client as one document. It is one change, or none if nothing differs. */
export async function putSecrets(
  store: Store,
  caller: Caller,
  { client: name, plaintexts, replace, expectedRevision }: Put,
): Promise<{ revision: number; updatedAt: Date }> {
  const client = await allowOnClient(store, caller, 'secret.change', about.client(name));
  const compares = await mayCompare(store, caller, client);
  return write(store, async (tx) => {
    if (!compares) await refuseUnread(tx, caller, { client, action: 'secret.change', names: [] });
    const { revision } = await reloadClient(tx.orm, client);
    const own = await tx.orm.secret.findMany({
      where: { clientId: client.id, deletedAt: null },
      select: { name: true },
    });
    if (expectedRevision !== undefined && expectedRevision !== revision && (expectedRevision > 0 || own.length > 0))
      throw revisionHasMoved(name, revision, expectedRevision);
    const isGone = (secret: string): boolean => (plaintexts.has(secret) ? plaintexts.get(secret) === null : replace);
    const deletions = own.map((secret) => secret.name).filter(isGone);
    const writes = await differing(tx, caller, client, plaintexts);
    if (writes.length + deletions.length > LIMITS.importSecrets)
      throw new KeywardError('too_large', 'A change is limited to 10,000 secrets.');
    await saveChanges(store, tx, caller, [{ client, kind: 'edit', writes, deletions }]);
    return reloadClient(tx.orm, client);
  });
}
