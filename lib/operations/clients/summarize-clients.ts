import { readerOf, readIncludes } from '@/lib/operations/secrets/includes';
import { scopeOf, type Level } from '@/lib/pure/access';
import { toPage, type Page } from '@/lib/pure/schemas/common';
import type { ClientRecord, ClientRef, NameQuery } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import { indexedBy, type Condition } from '@/lib/store/db/sql';
import { allowListing, allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reloadClient } from '@/lib/store/rights/find-client';
import { levelsOf, reaches, reachOf } from '@/lib/store/rights/reach';
import type { Store } from '@/lib/store/store';
import { toClientRecord, type ClientRow } from './client-record';
import { believed, named, selectClients } from './list-clients';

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
  const levelOn = await levelsOf(store, caller);
  const keyReach = await reachOf(store, caller, 'key.view');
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
  const project = both.slice(0, Number(length));
  const name = both.slice(Number(length));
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
