import { KeywardError } from '@/lib/base/errors';
import type { KeyRecord } from '@/lib/pure/schemas/keys';
import { allow } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { Store } from '@/lib/store/store';
import { write, type Transaction } from '@/lib/store/write';
import { findKey, statusOf, toKeyRecord, whereActive, type KeyRow } from './key-record';

const NO_ADMIN_KEY = 'A restart does not mint another: only "keyward admin recover", run on the server, does.';

export async function revokeRow(tx: Transaction, caller: Caller, row: KeyRow, reason?: string): Promise<KeyRecord> {
  if (row.revokedAt) return toKeyRecord(row);
  await tx.orm.apiKey.update({ where: { id: row.id }, data: { revokedAt: tx.now } });
  const record = toKeyRecord({ ...row, revokedAt: tx.now });
  tx.record(caller, {
    action: 'key.revoke',
    ...about.key(record),
    details: { fingerprint: record.fingerprint, reason },
  });
  return record;
}

/**
 * Permanent, and all or none. The record stays, and revoking it again changes nothing. No server caches keys, so the
 * revocation holds from the next request.
 */
export async function revokeKeys(
  store: Store,
  caller: Caller,
  { ids, evenLastAdminKey }: { ids: string[]; evenLastAdminKey: boolean },
): Promise<{ keys: KeyRecord[]; warning?: string }> {
  await allow(store, caller, 'key.revoke');
  return write(store, async (tx) => {
    const keys: KeyRecord[] = [];
    let tookAdminKey = false;
    for (const id of new Set(ids)) {
      const row = await findKey(tx.orm, id);
      tookAdminKey ||= row.tier === 'admin' && statusOf(row) === 'active';
      keys.push(await revokeRow(tx, caller, row));
    }
    if (!tookAdminKey || (await tx.orm.apiKey.findFirst({ where: { tier: 'admin', ...whereActive() } })))
      return { keys };
    if (!evenLastAdminKey)
      throw new KeywardError('last_admin_key', `This would revoke the last admin key. ${NO_ADMIN_KEY}`);
    return { keys, warning: `That was the last admin key. ${NO_ADMIN_KEY}` };
  });
}
