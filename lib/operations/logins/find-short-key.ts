import { batchedLookUp, ignore } from '@/lib/base/async';
import { ago, hasExpired, MINUTE } from '@/lib/base/time';
import { toUserCaller } from '@/lib/operations/users/sessions';
import type { SqlTime } from '@/lib/store/db/database';
import { promptly } from '@/lib/store/db/errors';
import { placeholders } from '@/lib/store/db/sql';
import type { SignedRow } from '@/lib/store/keyring/signatures';
import { selectSigned, signedColumns } from '@/lib/store/keyring/signed-columns';
import type { TrustCaller, UserCaller } from '@/lib/store/rights/caller';
import { checkGenuine } from '@/lib/store/rights/signed-rows';
import { oncePerStore, type Store } from '@/lib/store/store';

export type KnownShortKey = SignedRow<'shortKey'> & { lastUsedAt: SqlTime | null };

const SELECT = `SELECT ${signedColumns('shortKey', 'r')}, r.last_used_at AS "lastUsedAt" FROM short_keys r`;

/** Unknown keys end up here too, so those that arrive together share a query. */
const lookUp = oncePerStore(({ db }) =>
  batchedLookUp('hash', (hashes) =>
    promptly(db.direct.sql.all<KnownShortKey>(`${SELECT} WHERE r.hash IN (${placeholders(hashes.length)})`, hashes)),
  ),
);

export async function findShortKey(store: Store, hash: string): Promise<KnownShortKey | undefined> {
  const row = await lookUp(store)(hash);
  return row && (await checkGenuine(store, 'shortKey', row)) ? row : undefined;
}

async function findOwner<Kind extends 'user' | 'trust'>(
  store: Store,
  kind: Kind,
  id: string | null,
): Promise<SignedRow<Kind> | undefined> {
  const [row] = await promptly(selectSigned(store.db.sql, kind, 'WHERE r.id = ?', [id]));
  return row?.id === id && (await checkGenuine(store, kind, row)) ? row : undefined;
}

/** For the account page. The request does not depend on it. */
function noteUse(store: Store, key: KnownShortKey, ip: string | null): void {
  if (hasExpired(key) || Number(key.lastUsedAt ?? 0) > Number(ago(MINUTE))) return;
  const text = 'UPDATE short_keys SET last_used_at = ?, ip = ? WHERE id = ?';
  store.writeShared(({ sql, now }) => sql.run(text, [now, ip, key.id]).then(ignore)).catch(ignore);
}

/** The user or trust that a key acts as, read afresh, so that it has their rights of this moment. */
export async function callerBehind(
  store: Store,
  key: KnownShortKey,
  ip: string | null,
): Promise<UserCaller | TrustCaller | undefined> {
  if (key.trustId !== null) {
    const trust = await findOwner(store, 'trust', key.trustId);
    return trust && { kind: 'trust', id: trust.id, name: trust.name, job: key.label, ip, shortKeyId: key.id };
  }
  const user = await findOwner(store, 'user', key.userId);
  if (!user || user.disabledAt !== null) return undefined;
  noteUse(store, key, ip);
  const noSession = { id: '', authenticatedAt: new Date(key.createdAt) };
  const protectedUntil = key.protectedUntil === null ? undefined : new Date(key.protectedUntil);
  return { ...toUserCaller(user, noSession, ip, store.config), shortKeyId: key.id, protectedUntil };
}
