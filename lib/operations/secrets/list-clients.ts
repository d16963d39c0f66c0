import { scopeOf, type Level } from '@/lib/pure/access';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import { toPage, type Page } from '@/lib/pure/schemas/common';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { ClientRecord, ClientRef, NameQuery } from '@/lib/pure/schemas/secrets';
import { allowListing, allowOnClient } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { SqlTime } from '@/lib/store/db/database';
import { containing, indexedBy, where } from '@/lib/store/db/sql';
import { reloadClient, type KnownClient } from '@/lib/store/find-client';
import { signedColumns } from '@/lib/store/keyring/signed-columns';
import { levelsOf, reaches, reachOf } from '@/lib/store/reach';
import { keepGenuine } from '@/lib/store/signed-rows';
import type { Store } from '@/lib/store/store';
import { whereReached } from '@/lib/store/within-reach';

type ClientRow = KnownClient & { revision: number; createdAt: SqlTime; updatedAt: SqlTime };

const SIGNED_COLUMNS = signedColumns('client', 'c');

export function toClientRecord({ id, name, project, environment, createdAt }: ClientRow): ClientRecord {
  return { id, name, project, environment, createdAt: new Date(createdAt).toISOString() };
}

async function findPage(store: Store, caller: Caller, { search, cursor, limit }: NameQuery): Promise<Page<ClientRow>> {
  const reach = await allowListing(store, caller);
  const [conditions, parameters] = where(
    whereReached(reach),
    cursor && ['name > ?', cursor],
    search && ["name LIKE ? ESCAPE '!'", containing(search)],
  );
  const rows = await store.db.sql.all<ClientRow>(
    `SELECT ${SIGNED_COLUMNS}, revision, created_at AS "createdAt", updated_at AS "updatedAt"
     FROM clients c ${conditions} ORDER BY name LIMIT ${limit + 1}`,
    parameters,
  );
  const page = toPage(rows, limit, (client) => client.name);
  // An admin's list keeps a forged client, which would otherwise seem lost.
  return reach.whole ? page : { ...page, items: await keepGenuine(store, 'client', page.items) };
}

export async function listClients(store: Store, caller: Caller, query: NameQuery): Promise<Page<ClientRecord>> {
  const page = await findPage(store, caller, query);
  return { ...page, items: page.items.map(toClientRecord) };
}

export interface ClientSummary extends ClientRecord {
  revision: number;
  updatedAt: string;
  secrets: number;
  /** Those that are not revoked. Null for a caller who may not see its keys, nor so its access and history. */
  keys: number | null;
  /** The caller's own. */
  level: Level | undefined;
}

async function summarizer(store: Store, caller: Caller): Promise<(row: ClientRow) => Promise<ClientSummary>> {
  const { sql } = store.db;
  const [levelOn, keyReach] = [await levelsOf(store, caller), await reachOf(store, caller, 'key.view')];
  const count = async (rows: string, id: string): Promise<number> =>
    (await sql.all<{ found: number }>(`SELECT COUNT(*) AS found FROM ${rows}`, [id]))[0]?.found ?? 0;
  const liveKeys = `"keys" ${indexedBy(sql, 'keys_client_id_id_idx')} WHERE client_id = ? AND revoked_at IS NULL`;
  return async (row) => ({
    ...toClientRecord(row),
    revision: row.revision,
    updatedAt: new Date(row.updatedAt).toISOString(),
    secrets: await count('secrets WHERE client_id = ? AND deleted_at IS NULL', row.id),
    keys: reaches(keyReach, scopeOf(row)) ? await count(liveKeys, row.id) : null,
    level: levelOn(scopeOf(row)),
  });
}

export async function listClientSummaries(
  store: Store,
  caller: Caller,
  query: NameQuery,
): Promise<Page<ClientSummary>> {
  const page = await findPage(store, caller, query);
  return { ...page, items: await Promise.all(page.items.map(await summarizer(store, caller))) };
}

export async function getClient(store: Store, caller: Caller, ref: ClientRef): Promise<ClientSummary> {
  const client = await allowOnClient(store, caller, 'client.view', about.client(ref.client));
  const summarize = await summarizer(store, caller);
  return summarize({ ...(await reloadClient(store.db.orm, client)), ...client });
}

/** For a page's choices: the first names among the clients on which the caller may do something. */
export async function listClientNames(store: Store, caller: Caller, action: AuditAction): Promise<string[]> {
  const reach = await reachOf(store, caller, action);
  const [conditions, parameters] = where(whereReached(reach));
  const rows = await store.db.sql.all<KnownClient>(
    `SELECT ${SIGNED_COLUMNS} FROM clients c ${conditions} ORDER BY name LIMIT ${LIMITS.pageSize}`,
    parameters,
  );
  return (reach.whole ? rows : await keepGenuine(store, 'client', rows)).map(({ name }) => name);
}
