import { KeywardError } from '@/lib/base/errors';
import { DAY, fromNow, SECOND } from '@/lib/base/time';
import type { IssuedKey } from '@/lib/pure/schemas/keys';
import { allow, requireRecentSignIn } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { findKey, toKeyRecord } from './key-record';
import { mintKey } from './mint-key';
import { revokeRow } from './revoke-key';

/** As long again, from now. A key that was issued by a clock that ran ahead may have no lifetime to go by. */
function renewed(createdAt: Date, expiresAt: Date): Date {
  return fromNow(expiresAt > createdAt ? expiresAt.getTime() - createdAt.getTime() : DAY);
}

/** A new key with the same settings. The old one expires after the grace period, or is revoked if there is none. */
export async function reissueKey(
  store: Store,
  caller: Caller,
  { id, graceSeconds }: { id: string; graceSeconds: number },
): Promise<IssuedKey> {
  await allow(store, caller, 'key.reissue', about.key({ id }));
  requireRecentSignIn(caller);
  return write(store, async (tx) => {
    const row = await findKey(tx.orm, id);
    const old = toKeyRecord(row);
    if (old.status === 'revoked')
      throw new KeywardError('conflict', 'This key is revoked, so it cannot be reissued. Issue a new key.');
    const expiresAt = row.expiresAt && old.status === 'expired' ? renewed(row.createdAt, row.expiresAt) : row.expiresAt;
    const issued = await mintKey(tx, caller, 'key.issue', { ...old, clientId: row.clientId, expiresAt });
    tx.record(caller, {
      action: 'key.reissue',
      ...about.key(old),
      details: { successor: issued.fingerprint, graceSeconds },
    });
    const graceEnds = fromNow(graceSeconds * SECOND);
    if (graceSeconds === 0) await revokeRow(tx, caller, row, 'reissued');
    else if (!row.expiresAt || graceEnds < row.expiresAt)
      await tx.orm.apiKey.update({ where: { id }, data: { expiresAt: graceEnds } });
    return issued;
  });
}
