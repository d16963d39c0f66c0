import { toPage, type Page } from '@/lib/pure/schemas/common';
import type { ClientRecord, ClientRef, NameQuery } from '@/lib/pure/schemas/secrets';
import { allow } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { Client } from '@/lib/store/db/database';
import { containing, where } from '@/lib/store/db/sql';
import type { Store } from '@/lib/store/store';
import { findClient } from './find';

export async function listClients(
  store: Store,
  caller: Caller,
  { search, cursor, limit }: NameQuery,
): Promise<Page<ClientRecord>> {
  await allow(store, caller, 'client.view');
  const [conditions, parameters] = where(
    cursor && ['name > ?', cursor],
    search && ["name LIKE ? ESCAPE '!'", containing(search)],
  );
  const rows = await store.db.sql.all<Client>(
    `SELECT id, name, created_at AS "createdAt" FROM clients ${conditions} ORDER BY name LIMIT ${limit + 1}`,
    parameters,
  );
  const records = rows.map(({ id, name, createdAt }) => ({ id, name, createdAt: new Date(createdAt).toISOString() }));
  return toPage(records, limit, (client) => client.name);
}

export interface ClientSummary extends ClientRecord {
  revision: number;
  updatedAt: string;
  secrets: number;
  /** Those that are not revoked. */
  keys: number;
}

export async function getClient(store: Store, caller: Caller, ref: ClientRef): Promise<ClientSummary> {
  await allow(store, caller, 'client.view', about.client(ref.client));
  const { orm } = store.db;
  const { id, name, revision, createdAt, updatedAt } = await findClient(orm, ref.client);
  const secrets = await orm.secret.count({ where: { clientId: id, deletedAt: null } });
  const keys = await orm.apiKey.count({ where: { clientId: id, revokedAt: null } });
  return { id, name, revision, createdAt: createdAt.toISOString(), updatedAt: updatedAt.toISOString(), secrets, keys };
}
