import { chunks } from '@/lib/base/async';
import type { Sql } from '@/lib/store/db/database';
import type { SignedKind } from '@/lib/store/db/models';
import { among, where } from '@/lib/store/db/sql';
import type { Keyring } from '@/lib/store/keyring/keyring';
import { isGenuine, type KnownClient, type SignedRow } from '@/lib/store/keyring/signatures';
import { selectSigned } from '@/lib/store/keyring/signed-columns';
import { forgedError, toForgery, type Forgery } from '@/lib/store/rights/forgery';
import type { Store } from '@/lib/store/store';

/** A transaction, or the database and the keyring outside of one. */
export interface Reader {
  sql: Sql;
  keyring: Keyring;
}

export const readerOf = ({ db, keyring }: Store): Reader => ({ sql: db.sql, keyring });

export interface Includes {
  /** In the order in which they were set: the later wins. */
  clients: KnownClient[];
  /** The first row that had to be left out. */
  forgery?: Forgery;
}

async function signedAmong<Kind extends SignedKind>(
  sql: Sql,
  kind: Kind,
  column: string,
  ids: string[],
): Promise<SignedRow<Kind>[]> {
  const rows: SignedRow<Kind>[] = [];
  for (const some of chunks([...new Set(ids)], 500))
    rows.push(...(await selectSigned(sql, kind, ...where(among(`r.${column}`, some)))));
  return rows;
}

/** Follows the includes of some clients from one end to the other. */
async function follow(
  { sql, keyring }: Reader,
  ids: string[],
  [near, far]: readonly ['clientId', 'includedId'] | readonly ['includedId', 'clientId'],
): Promise<(id: string) => Includes> {
  const rows = await signedAmong(sql, 'include', near === 'clientId' ? 'client_id' : 'included_id', ids);
  const others = await signedAmong(
    sql,
    'client',
    'id',
    rows.map((row) => row[far]),
  );
  const clients = new Map(others.filter((row) => isGenuine(keyring, 'client', row)).map((row) => [row.id, row]));
  const found = new Map<string, Includes>();
  for (const row of rows.sort((left, right) => left.place - right.place)) {
    const includes = found.get(row[near]) ?? { clients: [] };
    found.set(row[near], includes);
    const client = clients.get(row[far]);
    if (!isGenuine(keyring, 'include', row)) includes.forgery ??= toForgery('include', row);
    else if (!client) includes.forgery ??= toForgery('client', others.find(({ id }) => id === row[far]) ?? row);
    else includes.clients.push(client);
  }
  return (id) => found.get(id) ?? { clients: [] };
}

/** Reads what each of these clients includes. */
export function readIncludes(reader: Reader, clients: { id: string }[]): Promise<(id: string) => Includes> {
  return follow(
    reader,
    clients.map(({ id }) => id),
    ['clientId', 'includedId'],
  );
}

export async function includesOf(reader: Reader, client: { id: string }): Promise<Includes> {
  return (await readIncludes(reader, [client]))(client.id);
}

/** The clients that include this one, by name. */
export async function includersOf(reader: Reader, { id }: { id: string }): Promise<KnownClient[]> {
  const { clients } = (await follow(reader, [id], ['includedId', 'clientId']))(id);
  return clients.sort((left, right) => (left.name < right.name ? -1 : 1));
}

/** For giving out values. Without a forged include a reader would get only some of them, so they get none. */
export async function requireIncludes(reader: Reader, client: { id: string }): Promise<KnownClient[]> {
  const { clients, forgery } = await includesOf(reader, client);
  if (forgery) throw forgedError(forgery);
  return clients;
}
