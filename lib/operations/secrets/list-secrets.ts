import { sourceSecrets } from '@/lib/operations/sources/source-secrets';
import { type Page, toPage } from '@/lib/pure/schemas/common';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { ClientRef, NameQuery, SecretRecord } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { ClientView } from './client-view';
import { includesOf, readerOf } from './includes';
import { dueOf, sensitiveOf } from './versions';
import { walkNames } from './walk-names';

/** One more than a page of the dashboard. */
const SLICE = 51;

/** Each value is decrypted and dropped, so that one which does not decrypt is marked before a program needs it. */
export async function listSecrets(
  store: Store,
  caller: Caller,
  query: ClientRef & NameQuery,
): Promise<Page<SecretRecord>> {
  const client = await allowOnClient(store, caller, 'client.view', about.client(query.client));
  const { clients: includes } = await includesOf(readerOf(store), client);
  const sources = await sourceSecrets(store.db.orm, client.id);
  const records: SecretRecord[] = [];
  for await (const names of walkNames(store.db.sql, [client, ...includes], query, SLICE)) {
    const view = ClientView.outside(store, client, includes);
    await view.loadWritten(names);
    for (const held of names.flatMap((name) => view.get(name) ?? [])) {
      const { name, version, keyVersion, updatedAt, note } = held.row;
      const marks = view.marksOf(held);
      records.push({
        name,
        version,
        keyVersion,
        updatedAt: new Date(updatedAt).toISOString(),
        // An include gives the value, and nothing else of its home.
        note: marks.from ? '' : note,
        readable: 'plaintext' in held.opened,
        ...marks,
        ...sensitiveOf(held.row),
        ...dueOf(held.row),
        ...(sources.has(name) && { source: sources.get(name) }),
      });
    }
    if (records.length > query.limit) break;
  }
  return toPage(records, query.limit, (secret) => secret.name);
}

/** For the editor, which completes them. */
export async function listSecretNames(store: Store, caller: Caller, ref: ClientRef): Promise<string[]> {
  const client = await allowOnClient(store, caller, 'client.view', about.client(ref.client));
  const { clients: includes } = await includesOf(readerOf(store), client);
  for await (const names of walkNames(store.db.sql, [client, ...includes], {}, LIMITS.importSecrets)) return names;
  return [];
}
