import { includesOf, type Includes, type Reader } from '@/lib/operations/secrets/includes';
import type { ClientRecord, ClientRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import type { Orm, SqlTime } from '@/lib/store/db/database';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reloadClient } from '@/lib/store/rights/find-client';
import type { Store } from '@/lib/store/store';

export type ClientRow = KnownClient & { revision: number; createdAt: SqlTime; updatedAt: SqlTime };

export function toClientRecord(
  { id, name, project, environment, revision, createdAt, ...row }: ClientRow,
  { clients }: Includes,
): ClientRecord {
  const includes = clients.map((included) => included.name);
  return {
    id,
    name,
    project,
    environment,
    includes,
    protected: Boolean(row.protected),
    revision,
    createdAt: new Date(createdAt).toISOString(),
  };
}

export async function loadClientRecord(from: Reader & { orm: Orm }, client: KnownClient): Promise<ClientRecord> {
  return toClientRecord({ ...(await reloadClient(from.orm, client)), ...client }, await includesOf(from, client));
}

export async function getClientRecord(store: Store, caller: Caller, ref: ClientRef): Promise<ClientRecord> {
  const client = await allowOnClient(store, caller, 'client.view', about.client(ref.client));
  return loadClientRecord({ ...store.db, keyring: store.keyring }, client);
}
