import { batchedLookUp } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { callerBehind, findShortKey, type KnownShortKey } from '@/lib/operations/logins/find-short-key';
import { loanIn } from '@/lib/operations/logins/short-key';
import { hashApiKey, isApiKey } from '@/lib/pure/crypto/api-key';
import type { Tier } from '@/lib/pure/schemas/keys';
import type { SqlTime } from '@/lib/store/db/database';
import { promptly } from '@/lib/store/db/errors';
import { placeholders } from '@/lib/store/db/sql';
import { rememberingCheck } from '@/lib/store/keyring/signatures';
import type { KeyCaller, KnownCaller } from '@/lib/store/rights/caller';
import { noteForgery, toForgery } from '@/lib/store/rights/forgery';
import type { Store } from '@/lib/store/store';

export interface KnownKey {
  id: string;
  hash: string;
  tier: Tier;
  label: string;
  clientId: string | null;
  client: string | null;
  monitor: boolean | number | null;
  issuedBy: string | null;
  signature: string | null;
  allowedModels: string;
  upstreams: string | null;
  monthlyTokens: number | null;
  budgetId: string | null;
  rateLimitOverride: number | null;
  debugEnabled: boolean | number;
  debugUntil: SqlTime | null;
  createdAt: SqlTime;
  expiresAt: SqlTime | null;
  revokedAt: SqlTime | null;
}

/** A child of an issued key has both keys. */
export interface Bearer {
  caller: KnownCaller;
  key?: KnownKey;
  short?: KnownShortKey;
}

/** No cache, so a revocation holds from the next request on every server. Keys that arrive together share a query. */
function keyLookup(store: Store, by: 'hash' | 'id'): (wanted: string) => Promise<KnownKey | undefined> {
  return batchedLookUp(by, (wanted) =>
    promptly(
      store.db.direct.sql.all<KnownKey>(
        `SELECT k.id, k.hash, k.tier, k.label, c.name AS client, k.allowed_models AS "allowedModels",
           k.rate_limit_override AS "rateLimitOverride", k.debug_enabled AS "debugEnabled", k.debug_until AS "debugUntil",
           k.created_at AS "createdAt", k.expires_at AS "expiresAt", k.revoked_at AS "revokedAt",
           k.client_id AS "clientId", k.monitor, k.issued_by AS "issuedBy", k.signature,
           k.upstreams, k.monthly_tokens AS "monthlyTokens", k.budget_id AS "budgetId"
         FROM "keys" k LEFT JOIN clients c ON c.id = k.client_id WHERE k.${by} IN (${placeholders(wanted.length)})`,
        wanted,
      ),
    ),
  );
}

export function toKeyCaller(
  key: Pick<KnownKey, 'id' | 'label' | 'tier' | 'client' | 'clientId' | 'monitor'>,
  ip: string | null,
  shortKeyId?: string,
): KeyCaller {
  const { id, label, tier, client, clientId } = key;
  return { kind: 'key', id, label, tier, client, clientId, monitor: Boolean(key.monitor), ip, shortKeyId };
}

const lent = (caller: KnownCaller, short: KnownShortKey | undefined): KnownCaller =>
  short?.loan ? { ...caller, loan: loanIn(short.loan) } : caller;

/** Returns a function that finds whom a key stands for, active or not, and refuses one that is unknown or forged. */
export function createIdentifier(
  store: Store,
): (request: { key: string | undefined; ip: string | null }) => Promise<Bearer> {
  const byHash = keyLookup(store, 'hash');
  const byId = keyLookup(store, 'id');
  const isGenuineKey = rememberingCheck('apiKey');
  return async ({ key: text, ip }) => {
    const hash = text && isApiKey(text) ? hashApiKey(text) : undefined;
    let key = hash === undefined ? undefined : await byHash(hash);
    const short = hash === undefined || key ? undefined : await findShortKey(store, hash);
    if (short?.keyId) key = await byId(short.keyId);
    if (key && isGenuineKey(store.keyring, key))
      return { caller: lent(toKeyCaller(key, ip, short?.id), short), key, short };
    if (key) await noteForgery(store, toForgery('apiKey', key));
    const caller = short && !short.keyId && (await callerBehind(store, short, ip));
    if (caller) return { caller: lent(caller, short), short };
    await store.refusals.note({ kind: 'anonymous', ip }, { action: 'access.refuse' }, 'invalid_key');
    throw new KeywardError(
      'invalid_key',
      'The API key is missing or unknown. Send it as "Authorization: Bearer sk-cap-…".',
    );
  };
}
