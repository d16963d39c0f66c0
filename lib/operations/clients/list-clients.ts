import { readerOf, readIncludes } from '@/lib/operations/secrets/includes';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import { toPage, type Page } from '@/lib/pure/schemas/common';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { ClientRecord, NameQuery } from '@/lib/pure/schemas/secrets';
import { containing, where, type Condition } from '@/lib/store/db/sql';
import { signedColumns } from '@/lib/store/keyring/signed-columns';
import { allowListing } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reachOf, type Reach } from '@/lib/store/rights/reach';
import { keepGenuine } from '@/lib/store/rights/signed-rows';
import { whereReached } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';
import { toClientRecord, type ClientRow } from './client-record';

const SIGNED_COLUMNS = signedColumns('client', 'c');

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

export const named = (search = ''): Condition | '' => search && ["name LIKE ? ESCAPE '!'", containing(search)];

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

/** For a page's choices: the first names among the clients on which the caller may do something. */
export async function listClientNames(store: Store, caller: Caller, action: AuditAction): Promise<string[]> {
  const reach = await reachOf(store, caller, action);
  const rows = await selectClients(store, reach, { limit: LIMITS.pageSize });
  return (await believed(store, reach, rows)).map(({ name }) => name);
}
