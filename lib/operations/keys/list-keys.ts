import { KeywardError } from '@/lib/base/errors';
import { fingerprintOf, hashApiKey } from '@/lib/pure/crypto/api-key';
import { toPage, type Page } from '@/lib/pure/schemas/common';
import type { KeyQuery, KeyRecord } from '@/lib/pure/schemas/keys';
import { scan } from '@/lib/store/db/scan';
import { containing, indexedBy, where, type Condition } from '@/lib/store/db/sql';
import { allowSomewhere } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { whereClientReached } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';
import { allowOnKey, keepReachedKeys } from './allow-on-key';
import { findKey, toKeyRecord, WITH_CLIENT } from './key-record';

const BY_ID = 'sqlite_autoindex_keys_1';
const BY_CLIENT = 'keys_client_id_id_idx';

/** Newest first. A search looks at labels and fingerprints. */
export async function listKeys(
  store: Store,
  caller: Caller,
  { search, status, tier, client, cursor, limit }: KeyQuery,
): Promise<Page<KeyRecord>> {
  const reach = await allowSomewhere(store, caller, 'key.view');
  await store.traffic.flush();
  const now = new Date();
  const { sql } = store.db;
  function select(index: string, range: Condition | '' | undefined, room: number): Promise<{ id: string }[]> {
    const [conditions, parameters] = where(
      whereClientReached(reach, 'client_id', 'id'),
      range,
      tier && ['tier = ?', tier],
      client && ['client_id = (SELECT c.id FROM clients c WHERE c.name = ?)', client],
      status === 'revoked' && ['revoked_at IS NOT NULL'],
      status === 'expired' && ['revoked_at IS NULL AND expires_at <= ?', now],
      status === 'active' && ['revoked_at IS NULL AND (expires_at IS NULL OR expires_at > ?)', now],
      search && ["label_folded LIKE ? ESCAPE '!' OR substr(hash, 1, 8) = ?", containing(search), search.toLowerCase()],
    );
    const hint = index && indexedBy(sql, index);
    return sql.all(`SELECT id FROM "keys" ${hint} ${conditions} ORDER BY id DESC LIMIT ${room}`, parameters);
  }
  const wholeIndex = status === 'expired' ? 'keys_revoked_at_expires_at_id_idx' : '';
  const everyKey = { table: 'keys', column: 'id', order: 'DESC', after: cursor, step: 5000 } as const;
  const found = await (search
    ? scan(sql, everyKey, limit + 1, (range, room) => select(client ? BY_CLIENT : BY_ID, range('id'), room))
    : select(reach.whole ? wholeIndex : BY_CLIENT, cursor && ['id < ?', cursor], limit + 1));
  const { items, nextCursor } = toPage(
    found.map(({ id }) => id),
    limit,
    String,
  );
  const rows = await store.db.orm.apiKey.findMany({ where: { id: { in: items } }, include: WITH_CLIENT });
  const records = (await keepReachedKeys(store, reach, rows)).map(toKeyRecord);
  return { items: records.sort((left, right) => (left.id < right.id ? 1 : -1)), nextCursor };
}

export async function getKey(store: Store, caller: Caller, { id }: { id: string }): Promise<KeyRecord> {
  await allowOnKey(store, caller, 'key.view', id);
  await store.traffic.flush();
  return toKeyRecord(await findKey(store.db.orm, id));
}

async function explainUnlisted(store: Store, hash: string): Promise<string> {
  const { user, trust, key } =
    (await store.db.orm.shortKey.findUnique({ where: { hash }, include: { user: true, trust: true, key: true } })) ??
    {};
  if (user)
    return `That is a personal key of ${user.email}. They can end it on their account page, and a reset of their sign-in does too.`;
  if (trust) return `That is a short-lived key of the trust ${trust.name}. Deleting the trust ends it.`;
  if (key) return `That is a short-lived child of the key ${fingerprintOf(key.hash)}. Revoking that key ends it.`;
  return 'This installation never issued that key, or it was short-lived and has ended. Check that all 59 characters were pasted.';
}

/** Finds the record of a key that has turned up somewhere. */
export async function identifyKey(store: Store, caller: Caller, { key }: { key: string }): Promise<KeyRecord> {
  const reach = await allowSomewhere(store, caller, 'key.view');
  await store.traffic.flush();
  const hash = hashApiKey(/sk-cap-[A-Z2-7]{52}/.exec(key)?.[0] ?? key);
  const rows = await store.db.orm.apiKey.findMany({ where: { hash }, include: WITH_CLIENT });
  const [row] = await keepReachedKeys(store, reach, rows);
  if (!row)
    throw new KeywardError(
      'not_found',
      reach.whole
        ? await explainUnlisted(store, hash)
        : 'That is no key of a client that you manage. If it has leaked, tell an admin.',
      { field: 'key' },
    );
  return toKeyRecord(row);
}
