// A version never changes. So the list of a client's versions at one moment lets a fetch go on with no lock.
import { batched } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { pace } from '@/lib/base/pace';
import { readerOf, requireIncludes, type Reader } from '@/lib/operations/secrets/includes';
import { VERSION_COLUMNS, type VersionRow } from '@/lib/operations/secrets/versions';
import type { Sql } from '@/lib/store/db/database';
import { MOST_UNITED, placeholders, repeated } from '@/lib/store/db/sql';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { clientLookUp, noSuchClient, reloadClient, type ClientState } from '@/lib/store/rights/find-client';
import { notingForgery } from '@/lib/store/rights/forgery';
import { oncePerStore, type Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';

const FIRST_SLICE = 100;
const SLICE = 1000;
const INLINE_BYTES = 4096;
const ATTEMPTS = 3;

/** A large value is left out, and so are all past the first slice. Its size stands in its place. */
type Row = (VersionRow | (Omit<VersionRow, 'value'> & { value: null; size: number })) & { revision: number };

export interface Listed {
  /** The client that stores it. */
  home: KnownClient;
  row: Row;
}

export interface Listing {
  client: ClientState;
  /** What each name means for a reader, in the order of the names. */
  versions: Map<string, Listed>;
  /** The reader's personal values. The versions that they stand in for are not listed. */
  personal?: Map<string, string>;
}

export const sizeOf = ({ row }: Listed): number => (row.value === null ? row.size : row.value.length);

/**
 * The slice is chosen before the join, which a database with no statistics would otherwise make for the whole client.
 * SQLite reaches `template` only by reading all of the value before it.
 */
function select(inline: number, limit: number): string {
  const small = `octet_length(v.value) <= ${inline}`;
  return `SELECT v.id, s.client_id AS "clientId", s.name, s.version, octet_length(v.value) AS size,
      CASE WHEN ${small} THEN v.value END AS value, CASE WHEN ${small} THEN v.template END AS template,
      (SELECT revision FROM clients WHERE id = ?) AS revision
    FROM (SELECT client_id, name, version FROM secrets
      WHERE client_id = ? AND deleted_at IS NULL AND name > ? ORDER BY name LIMIT ${limit}) s
    LEFT JOIN client_secrets v ON v.client_id = s.client_id AND v.name = s.name AND v.version = s.version`;
}
const FIRST = select(INLINE_BYTES, FIRST_SLICE);
const LATER = select(0, SLICE);

const byName = (left: Row, right: Row): number => (left.name < right.name ? -1 : 1);

/** Fetches that arrive together share a query. */
const firstSliceLookUp = oncePerStore(({ db }) =>
  batched(
    async (ids: string[]) => {
      const found = new Map(ids.map((id) => [id, [] as Row[]]));
      const parameters = [...found.keys()].flatMap((id) => [id, id, '']);
      for (const row of await db.direct.sql.all<Row>(repeated(FIRST, found.size), parameters))
        found.get(row.clientId)?.push(row);
      return ids.map((id) => found.get(id) ?? []);
    },
    { most: MOST_UNITED },
  ),
);

/** With no `firstSlice`, the reader is a transaction. */
async function list(
  reader: Reader,
  client: ClientState,
  firstSlice?: (id: string) => Promise<Row[]>,
): Promise<Listing> {
  const includes = client.includeCount > 0 ? await requireIncludes(reader, client) : [];
  const versions = new Map<string, Listed>();
  for (const home of [...includes, client]) {
    // An envelope is bound to the id in its row, and whoever controls the database controls what matches.
    const add = (rows: Row[]): Row[] => {
      for (const row of rows.sort(byName)) if (row.clientId === home.id) versions.set(row.name, { home, row });
      return rows;
    };
    let after = firstSlice ? add(await firstSlice(home.id))[FIRST_SLICE - 1]?.name : '';
    while (after !== undefined) {
      await pace(!firstSlice);
      after = add(await reader.sql.all<Row>(LATER, [home.id, home.id, after]))[SLICE - 1]?.name;
    }
  }
  if (includes.length === 0) return { client, versions };
  return { client, versions: new Map([...versions].sort(([, left], [, right]) => byName(left.row, right.row))) };
}

/** The list is of one moment if the revision has not moved meanwhile. Only if it keeps moving do writers have to wait. */
export async function listVersions(store: Store, allowed: ClientState): Promise<Listing> {
  let client = allowed;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const listing = await list(readerOf(store), client, firstSliceLookUp(store)).catch(notingForgery(store));
    // One statement has given all of a usual client, with the revision of that moment.
    const [first] = listing.versions.values();
    const isWhole = client.includeCount === 0 && listing.versions.size < FIRST_SLICE;
    if (isWhole && first?.row.revision === client.revision) return listing;
    const now = await clientLookUp(store)(client.name);
    if (now?.id !== client.id) throw noSuchClient(client.name);
    if (now.revision === client.revision) return listing;
    client = { ...client, revision: now.revision, updatedAt: now.updatedAt, includeCount: now.includeCount };
  }
  return write(store, async (tx) => {
    const { revision, updatedAt } = await reloadClient(tx.orm, client);
    const includeCount = await tx.orm.include.count({ where: { clientId: client.id } });
    return list(tx, { ...client, revision, updatedAt, includeCount });
  });
}

/** Those of these names that are listed, with their envelopes. */
export async function withValues(
  sql: Sql,
  { versions }: Listing,
  names: string[],
): Promise<{ home: KnownClient; row: VersionRow }[]> {
  const listed = names.map((name) => versions.get(name)).filter((version) => version !== undefined);
  const ids = listed.filter(({ row }) => row.value === null).map(({ row }) => row.id);
  const text = `SELECT ${VERSION_COLUMNS} FROM client_secrets v WHERE v.id IN (${placeholders(ids.length)})`;
  const found = new Map((ids.length > 0 ? await sql.all<VersionRow>(text, ids) : []).map((row) => [row.id, row]));
  return listed.map(({ home, row }) => {
    if (row.value !== null) return { home, row };
    const stored = found.get(row.id);
    if (!stored)
      throw new KeywardError('conflict', `Version ${row.version} of ${row.name} is no longer stored. Try again.`);
    return { home, row: { ...row, value: stored.value, template: stored.template } };
  });
}
