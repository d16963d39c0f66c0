import type { z } from 'zod';
import { findHeads, noSuchSecret, requireVersion } from '@/lib/operations/secrets/find';
import { restoring, type VersionRef, type WrittenSecret } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { applyChanges, type Write } from './apply-changes';
import { takeStoredPlaintext } from './take-stored';

/** The write that makes an old value the newest. `after` is the secret's newest version so far. */
export async function restoringWritePlaintext(
  tx: Transaction,
  client: KnownClient,
  ref: VersionRef,
  after: number,
): Promise<Write> {
  const { name, version } = ref;
  const old = (await takeStoredPlaintext(tx, client, [name], after - version)).get(name);
  if (!old) throw noSuchSecret(ref, version);
  return { name, ...old.written, details: { restoredFrom: version }, origin: { client: client.name, name, version } };
}

/** Writes an old value again as a new version. The value never leaves the server. */
export async function restoreVersion(
  store: Store,
  caller: Caller,
  ref: z.output<typeof restoring>,
): Promise<WrittenSecret> {
  const { name } = ref;
  const client = await allowOnClient(store, caller, 'secret.restore', about.secret(ref.client, name));
  return write(store, async (tx) => {
    const head = (await findHeads(tx.sql, client, [name])).get(name);
    if (!head) throw noSuchSecret(ref);
    requireVersion(ref, head, ref.expectedVersion);
    const writes = [await restoringWritePlaintext(tx, client, ref, head.version)];
    await applyChanges(store, tx, caller, { client, kind: 'restore', writes });
    return { name, version: head.version + 1 };
  });
}
