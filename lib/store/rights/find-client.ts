import { batchedLookUp } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import type { Client, Orm, Sql, SqlTime } from '@/lib/store/db/database';
import { placeholders } from '@/lib/store/db/sql';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { selectSigned, signedColumns } from '@/lib/store/keyring/signed-columns';
import { oncePerStore } from '@/lib/store/store';

/** A master or database key is 64 hex digits, which also makes a good name. */
export const shownName = (name: string): string => name.replace(/[0-9a-f]{32,}/gi, '…');

export function noSuchClient(name: string): KeywardError {
  return new KeywardError('not_found', `There is no client named ${shownName(name)}.`, { field: 'client' });
}

/** Its signature has yet to be checked. */
export async function lookUpClient(sql: Sql, name: string): Promise<KnownClient | undefined> {
  return (await selectSigned(sql, 'client', 'WHERE r.name = ?', [name])).find((row) => row.name === name);
}

/** A client as it was at one moment. */
export type ClientState = KnownClient & { revision: number; updatedAt: SqlTime; includeCount: number };

const STATES = `SELECT ${signedColumns('client', 'r')}, r.revision, r.updated_at AS "updatedAt",
  (SELECT COUNT(*) FROM includes i WHERE i.client_id = r.id) AS "includeCount" FROM clients r`;

/** The same outside a transaction. Calls that arrive together share a query, and nothing is kept for later ones. */
export const clientLookUp = oncePerStore(({ db }) =>
  batchedLookUp('name', (names) =>
    db.direct.sql.all<ClientState>(`${STATES} WHERE r.name IN (${placeholders(names.length)})`, names),
  ),
);

/** The whole row of a client that the caller was allowed, unless it has been deleted since. */
export async function reloadClient(orm: Orm, client: KnownClient): Promise<Client> {
  const row = await orm.client.findUnique({ where: { id: client.id } });
  if (!row) throw noSuchClient(client.name);
  return row;
}
