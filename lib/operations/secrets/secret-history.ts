import type { z } from 'zod';
import { iso } from '@/lib/base/time';
import { restoring, type Due, type SecretRef, type VersionRef, type WrittenSecret } from '@/lib/pure/schemas/secrets';
import { allowOnClient } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/find-client';
import type { Store } from '@/lib/store/store';
import { freshKeyring, write, type Transaction } from '@/lib/store/write';
import { applyChanges, type Write } from './apply-changes';
import { findHeads, findSecret, noSuchSecret, requireVersion } from './find';
import { sourceSecrets } from './source-secrets';
import { takeStoredPlaintext } from './take-stored';
import { dueOf, openVersionPlaintext } from './versions';

export interface SecretHistory extends SecretRef {
  version: number;
  note: string;
  template: boolean;
  deletedAt: string | null;
  due?: Due;
  /** The source that writes it. */
  source?: string;
  versions: { version: number; keyVersion: number; createdAt: string; createdBy: string; readable: boolean }[];
  /** The version before which the list goes on, if it does. */
  nextBefore: number | null;
}

const PAGE = 50;

export async function getSecretHistory(
  store: Store,
  caller: Caller,
  ref: SecretRef & { before?: number },
): Promise<SecretHistory> {
  const client = await allowOnClient(store, caller, 'client.view', about.client(ref.client));
  const secret = await findSecret(store.db.orm, client, ref.name, 'any');
  const { clientId, name, version, note, deletedAt } = secret;
  const newest = await store.db.orm.secretVersion.findFirst({
    where: { clientId, name, version },
    select: { template: true },
  });
  const rows = await store.db.orm.secretVersion.findMany({
    where: { clientId, name, version: { lt: ref.before } },
    orderBy: { version: 'desc' },
    take: PAGE + 1,
  });
  const keyring = await freshKeyring(store);
  const versions = rows.slice(0, PAGE).map((row) => ({
    version: row.version,
    keyVersion: row.keyVersion,
    createdAt: row.createdAt.toISOString(),
    createdBy: row.createdBy,
    readable: 'plaintext' in openVersionPlaintext(keyring, row),
  }));
  const nextBefore = rows.length > PAGE ? (versions.at(-1)?.version ?? null) : null;
  return {
    client: ref.client,
    name,
    version,
    note,
    template: Boolean(newest?.template),
    deletedAt: iso(deletedAt),
    ...dueOf(secret),
    source: (await sourceSecrets(store.db.sql, clientId)).get(name),
    versions,
    nextBefore,
  };
}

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
  return { name, ...old.source, details: { restoredFrom: version } };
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
