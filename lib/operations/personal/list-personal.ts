import { readerOf } from '@/lib/operations/secrets/includes';
import { digestsNow } from '@/lib/operations/values/digests-now';
import type { Page } from '@/lib/pure/schemas/common';
import type { PersonalRecord } from '@/lib/pure/schemas/personal';
import type { ClientRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';
import { allowPersonal } from './allow-personal';
import { personalContent, personalRows } from './personal-row';

/** The caller's own, without values. They fit one page. */
export async function listPersonal(store: Store, caller: Caller, ref: ClientRef): Promise<Page<PersonalRecord>> {
  const { client, owner } = await allowPersonal(store, caller, 'personal.read', about.client(ref.client));
  const rows = await personalRows(store.db.sql, owner);
  if (rows.length === 0) return { items: [], nextCursor: null };
  const keyring = await freshKeyring(store);
  const names = rows.map(({ name }) => name);
  const shared = (await digestsNow(readerOf(store), [client], names))(client.id);
  const items = rows.map((row) => ({
    name: row.name,
    updatedAt: new Date(row.updatedAt).toISOString(),
    overrides: shared.has(row.name),
    readable: personalContent.plaintextOrNone(keyring, row) !== undefined,
  }));
  return { items, nextCursor: null };
}

/** For a client's page. Someone who is alone here and has none is not told of them. */
export async function offerPersonal(
  store: Store,
  caller: Caller,
  ref: ClientRef,
): Promise<PersonalRecord[] | undefined> {
  const { items } = await listPersonal(store, caller, ref);
  return items.length > 0 || (await store.db.orm.user.count({ take: 2 })) > 1 ? items : undefined;
}
