import { iso } from '@/lib/base/time';
import { sourceSecrets } from '@/lib/operations/sources/source-secrets';
import type { Due, SecretRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';
import { findSecret } from './find';
import { dueOf, openVersionPlaintext, sensitiveOf } from './versions';

export interface SecretHistory extends SecretRef {
  version: number;
  note: string;
  template: boolean;
  sensitive?: false;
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
    ...sensitiveOf(secret),
    ...dueOf(secret),
    source: (await sourceSecrets(store.db.orm, clientId)).get(name),
    versions,
    nextBefore,
  };
}
