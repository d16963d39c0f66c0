import { setImmediate as breathe } from 'node:timers/promises';
import { toPage, type Page } from '@/lib/pure/schemas/common';
import type { ClientRef, NameQuery, SecretRecord } from '@/lib/pure/schemas/secrets';
import { allowOnClient } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import { containing } from '@/lib/store/db/sql';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';
import { currentVersions, openVersionPlaintext } from './versions';

/** Values can be large, so a page is fetched in slices. */
const SLICE = 51;

/** Each value is decrypted and dropped, so that one which does not decrypt is marked before a program needs it. */
export async function listSecrets(
  store: Store,
  caller: Caller,
  { client, search, cursor, limit }: ClientRef & NameQuery,
): Promise<Page<SecretRecord>> {
  const { id } = await allowOnClient(store, caller, 'client.view', about.client(client));
  const matching = search ? "AND lower(s.name) LIKE ? ESCAPE '!'" : '';
  const records: SecretRecord[] = [];
  for (let more = true; more && records.length <= limit; await breathe()) {
    const after = records.at(-1)?.name ?? cursor ?? '';
    const rows = await currentVersions(
      store.db.sql,
      id,
      `AND s.name > ? ${matching}`,
      search ? [after, containing(search)] : [after],
      SLICE,
    );
    const keyring = await freshKeyring(store);
    for (const row of rows) {
      const { name, version, keyVersion, note } = row;
      const readable = 'plaintext' in openVersionPlaintext(keyring, row);
      records.push({ name, version, keyVersion, updatedAt: new Date(row.updatedAt).toISOString(), note, readable });
    }
    more = rows.length === SLICE;
  }
  return toPage(records, limit, (secret) => secret.name);
}
