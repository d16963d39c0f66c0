import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { openLeak } from '@/lib/operations/checklists/leaks';
import { distrustSyncsOf } from '@/lib/operations/syncs/distrust-syncs';
import type { KeyRecord, keyRevocation } from '@/lib/pure/schemas/keys';
import { about } from '@/lib/store/chain/event';
import { isGenuine, type SignedRow } from '@/lib/store/keyring/signatures';
import { selectSigned, storeSignatures } from '@/lib/store/keyring/signed-columns';
import { allowSomewhere } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { overwriteSigned, updateSigned } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { allowOnKey } from './allow-on-key';
import { findKey, statusOf, toKeyRecord, whereActive, WITH_CLIENT, type KeyRow } from './key-record';

const NO_ADMIN_KEY = 'A restart does not mint another: only "keyward admin recover", run on the server, does.';

/** Stands in for what a forged row claims, so that revoking it signs none of that. */
const NO_RIGHTS = {
  tier: 'client',
  clientId: null,
  client: null,
  monitor: null,
  allowedModels: '[]',
  rateLimitOverride: null,
  upstreams: null,
  monthlyTokens: null,
  issuedBy: null,
  expiresAt: null,
};

/** Stores a key as revoked. A forged key can be revoked too. */
export function endKey(tx: Transaction, row: KeyRow): Promise<KeyRow> {
  return isGenuine(tx.keyring, 'apiKey', row)
    ? updateSigned(tx, 'apiKey', row, { revokedAt: row.revokedAt ?? tx.now })
    : overwriteSigned(tx, 'apiKey', row, { ...NO_RIGHTS, revokedAt: tx.now });
}

/** Revokes and unbinds all of a client's keys, since the signature of each names the client. Returns them as they were. */
export async function endKeysOf(tx: Transaction, clientId: string): Promise<SignedRow<'apiKey'>[]> {
  const bound = await selectSigned(tx.sql, 'apiKey', 'WHERE r.client_id = ?', [clientId]);
  const genuine = new Set(bound.filter((key) => isGenuine(tx.keyring, 'apiKey', key)));
  for (const key of bound)
    if (!genuine.has(key)) await overwriteSigned(tx, 'apiKey', key, { ...NO_RIGHTS, revokedAt: tx.now });
  await tx.sql.run('UPDATE "keys" SET client_id = NULL, revoked_at = COALESCE(revoked_at, ?) WHERE client_id = ?', [
    tx.now,
    clientId,
  ]);
  const ended = [...genuine].map((key) => ({
    ...key,
    clientId: null,
    client: null,
    revokedAt: key.revokedAt ?? tx.now,
  }));
  await storeSignatures(tx.sql, tx.keyring, 'apiKey', ended);
  return bound;
}

export async function revokeRow(tx: Transaction, caller: Caller, row: KeyRow, reason?: string): Promise<KeyRecord> {
  const genuine = isGenuine(tx.keyring, 'apiKey', row);
  if (row.revokedAt && genuine) return toKeyRecord(row);
  const record = toKeyRecord(await endKey(tx, row));
  tx.record(caller, {
    action: 'key.revoke',
    ...about.key(record),
    details: { fingerprint: record.fingerprint, reason: genuine ? reason : 'forged' },
  });
  return record;
}

async function hasAdminKey({ orm, keyring }: Transaction): Promise<boolean> {
  const keys = await orm.apiKey.findMany({
    where: { tier: 'admin', ...whereActive() },
    include: WITH_CLIENT,
    take: 100,
  });
  return keys.some((key) => isGenuine(keyring, 'apiKey', key));
}

/**
 * Permanent, and all or none. The record stays, and revoking it again changes nothing. No server caches keys, so the
 * revocation holds from the next request.
 */
export async function revokeKeys(
  store: Store,
  caller: Caller,
  { ids, evenLastAdminKey, leaked }: z.output<typeof keyRevocation>,
): Promise<{ keys: KeyRecord[]; warning?: string }> {
  await allowSomewhere(store, caller, 'key.revoke');
  for (const id of ids) await allowOnKey(store, caller, 'key.revoke', id);
  return write(store, async (tx) => {
    const keys: KeyRecord[] = [];
    let tookAdminKey = false;
    for (const id of new Set(ids)) {
      const row = await findKey(tx.orm, id);
      tookAdminKey ||= row.tier === 'admin' && statusOf(row) === 'active' && isGenuine(tx.keyring, 'apiKey', row);
      const record = await revokeRow(tx, caller, row, leaked ? 'leaked' : undefined);
      keys.push(record);
      // A key may turn out to have leaked after it was revoked.
      if (leaked && (await openLeak(tx, `key:${id}`)) && row.revokedAt)
        tx.record(caller, { action: 'key.revoke', ...about.key(record), details: { reason: 'leaked' } });
    }
    if (leaked)
      await distrustSyncsOf(
        tx,
        keys.map(({ id }) => `key:${id}`),
      );
    if (!tookAdminKey || (await hasAdminKey(tx))) return { keys };
    if (!evenLastAdminKey)
      throw new KeywardError('last_admin_key', `This would revoke the last admin key. ${NO_ADMIN_KEY}`);
    return { keys, warning: `That was the last admin key. ${NO_ADMIN_KEY}` };
  });
}
