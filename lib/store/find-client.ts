import { KeywardError } from '@/lib/base/errors';
import type { Client, Orm, Sql } from '@/lib/store/db/database';
import type { SignedRow } from '@/lib/store/keyring/signatures';
import { selectSigned } from '@/lib/store/keyring/signed-columns';

/** A client by what its signature covers. Work on it goes by its id, since a name could be swapped meanwhile. */
export type KnownClient = SignedRow<'client'>;

/** A master or database key is 64 hex digits, which also makes a good name. */
export const shownName = (name: string): string => name.replace(/[0-9a-f]{32,}/gi, '…');

export function noSuchClient(name: string): KeywardError {
  return new KeywardError('not_found', `There is no client named ${shownName(name)}.`, { field: 'client' });
}

/** Its signature has yet to be checked. */
export async function lookUpClient(sql: Sql, name: string): Promise<KnownClient | undefined> {
  return (await selectSigned(sql, 'client', 'WHERE r.name = ?', [name])).find((row) => row.name === name);
}

/** The whole row of a client that the caller was allowed, unless it has been deleted since. */
export async function reloadClient(orm: Orm, client: KnownClient): Promise<Client> {
  const row = await orm.client.findUnique({ where: { id: client.id } });
  if (!row) throw noSuchClient(client.name);
  return row;
}
