import { scopeOf, type Level } from '@/lib/pure/access';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import { toPage, type Page } from '@/lib/pure/schemas/common';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { ClientRecord, ClientRef, NameQuery } from '@/lib/pure/schemas/secrets';
import { allowListing, allowOnClient } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { Orm, SqlTime } from '@/lib/store/db/database';
import { containing, indexedBy, where, type Condition } from '@/lib/store/db/sql';
import { reloadClient, type KnownClient } from '@/lib/store/find-client';
import { signedColumns } from '@/lib/store/keyring/signed-columns';
import { levelsOf, reaches, reachOf, type Reach } from '@/lib/store/reach';
import { keepGenuine } from '@/lib/store/signed-rows';
import type { Store } from '@/lib/store/store';
import { whereReached } from '@/lib/store/within-reach';
import { includesOf, readerOf, readIncludes, type Includes, type Reader } from './includes';

export type ClientRow = KnownClient & { revision: number; createdAt: SqlTime; updatedAt: SqlTime };

const SIGNED_COLUMNS = signedColumns('client', 'c');

function toClientRecord(
  { id, name, project, environment, revision, createdAt }: ClientRow,
  { clients }: Includes,
): ClientRecord {
  const includes = clients.map((included) => included.name);
  return { id, name, project, environment, includes, revision, createdAt: new Date(createdAt).toISOString() };
}

export async function loadClientRecord(from: Reader & { orm: Orm }, client: KnownClient): Promise<ClientRecord> {
  return toClientRecord({ ...(await reloadClient(from.orm, client)), ...client }, await includesOf(from, client));
}

export async function getClientRecord(store: Store, caller: Caller, ref: ClientRef): Promise<ClientRecord> {
  const client = await allowOnClient(store, caller, 'client.view', about.client(ref.client));
  return loadClientRecord({ ...store.db, keyring: store.keyring }, client);
}

/** The first rows within reach. They have yet to pass `believed`. */
export function selectClients(
  { db }: Store,
  reach: Reach,
  { order = 'name', limit }: { order?: 'name' | 'project, name'; limit: number },
  ...more: (Condition | false | '' | undefined)[]
): Promise<ClientRow[]> {
  const [conditions, parameters] = where(whereReached(reach), ...more);
  return db.sql.all<ClientRow>(
    `SELECT ${SIGNED_COLUMNS}, revision, created_at AS "createdAt", updated_at AS "updatedAt"
     FROM clients c ${conditions} ORDER BY ${order} LIMIT ${limit}`,
    parameters,
  );
}

/** An admin's list keeps a forged client, which would otherwise seem lost. */
export async function believed(store: Store, reach: Reach, rows: ClientRow[]): Promise<ClientRow[]> {
  return reach.whole ? rows : keepGenuine(store, 'client', rows);
}

const named = (search = ''): Condition | '' => search && ["name LIKE ? ESCAPE '!'", containing(search)];

export async function listClients(
  store: Store,
  caller: Caller,
  { search, cursor, limit }: NameQuery,
): Promise<Page<ClientRecord>> {
  const reach = await allowListing(store, caller);
  const rows = await selectClients(store, reach, { limit: limit + 1 }, cursor && ['name > ?', cursor], named(search));
  const { items, nextCursor } = toPage(rows, limit, (client) => client.name);
  const includes = await readIncludes(readerOf(store), items);
  return {
    items: (await believed(store, reach, items)).map((row) => toClientRecord(row, includes(row.id))),
    nextCursor,
  };
}

export interface ClientSummary extends ClientRecord {
  updatedAt: string;
  secrets: number;
  /** Those that are not revoked. Null for a caller who may not see its keys, nor so its access and history. */
  keys: number | null;
  /** The caller's own. */
  level: Level | undefined;
}

async function summarizer(
  store: Store,
  caller: Caller,
  rows: ClientRow[],
): Promise<(row: ClientRow) => Promise<ClientSummary>> {
  const { sql } = store.db;
  const includes = await readIncludes(readerOf(store), rows);
  const [levelOn, keyReach] = [await levelsOf(store, caller), await reachOf(store, caller, 'key.view')];
  const count = async (from: string, id: string): Promise<number> =>
    (await sql.all<{ found: number }>(`SELECT COUNT(*) AS found FROM ${from}`, [id]))[0]?.found ?? 0;
  const liveKeys = `"keys" ${indexedBy(sql, 'keys_client_id_id_idx')} WHERE client_id = ? AND revoked_at IS NULL`;
  return async (row) => ({
    ...toClientRecord(row, includes(row.id)),
    updatedAt: new Date(row.updatedAt).toISOString(),
    secrets: await count('secrets WHERE client_id = ? AND deleted_at IS NULL', row.id),
    keys: reaches(keyReach, scopeOf(row)) ? await count(liveKeys, row.id) : null,
    level: levelOn(scopeOf(row)),
  });
}

/** A cursor holds the length of the project's name, that name and the client's. */
const cursorOf = ({ project, name }: ClientRow): string => `${project?.length ?? 0}.${project ?? ''}${name}`;

/** Project by project, and then the clients that have none. */
export async function listClientSummaries(
  store: Store,
  caller: Caller,
  { search, cursor, limit }: NameQuery,
): Promise<Page<ClientSummary>> {
  const reach = await allowListing(store, caller);
  const [, length = '0', both = ''] = /^(\d+)\.(.*)/.exec(cursor ?? '') ?? [];
  const [project, name] = [both.slice(0, Number(length)), both.slice(Number(length))];
  const select = (room: number, condition: Condition): Promise<ClientRow[]> =>
    selectClients(store, reach, { order: 'project, name', limit: room }, condition, named(search));
  const pastProjects = !project && name;
  const rows = pastProjects
    ? []
    : await select(limit + 1, ['project >= ? AND (project > ? OR name > ?)', project, project, name]);
  if (rows.length <= limit)
    rows.push(...(await select(limit + 1 - rows.length, ['project IS NULL AND name > ?', pastProjects || ''])));
  const page = toPage(rows, limit, cursorOf);
  const shown = await believed(store, reach, page.items);
  return { ...page, items: await Promise.all(shown.map(await summarizer(store, caller, shown))) };
}

export async function getClient(store: Store, caller: Caller, ref: ClientRef): Promise<ClientSummary> {
  const client = await allowOnClient(store, caller, 'client.view', about.client(ref.client));
  const row = { ...(await reloadClient(store.db.orm, client)), ...client };
  return (await summarizer(store, caller, [row]))(row);
}

/** For a page's choices: the first names among the clients on which the caller may do something. */
export async function listClientNames(store: Store, caller: Caller, action: AuditAction): Promise<string[]> {
  const reach = await reachOf(store, caller, action);
  const rows = await selectClients(store, reach, { limit: LIMITS.pageSize });
  return (await believed(store, reach, rows)).map(({ name }) => name);
}
