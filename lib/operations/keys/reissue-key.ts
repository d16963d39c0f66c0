import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { fromNow, renewedExpiry, SECOND } from '@/lib/base/time';
import { storeGrant } from '@/lib/operations/access/create-grant';
import { liveGrantsOfKey } from '@/lib/operations/access/grant-record';
import { requireMayGiveKey } from '@/lib/operations/access/may-give';
import { requireUnchanged } from '@/lib/pure/schemas/based-on';
import { keyReissue, type IssuedKey } from '@/lib/pure/schemas/keys';
import { about } from '@/lib/store/chain/event';
import { recordingRefusal } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import { requireGenuine, updateSigned } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { allowOnKey } from './allow-on-key';
import { findKey, toKeyRecord } from './key-record';
import { mintKey } from './mint-key';
import { revokeRow } from './revoke-key';

/** A new key with the same settings, grants and budget. The old one expires after the grace period, or is revoked if there is none. */
export async function reissueKey(
  store: Store,
  caller: Caller,
  { id, graceSeconds, renew, basedOn }: z.output<typeof keyReissue>,
): Promise<IssuedKey> {
  const reach = await allowOnKey(store, caller, 'key.reissue', id);
  requireRecentSignIn(caller);
  return write(store, async (tx) => {
    const row = requireGenuine(tx, 'apiKey', await findKey(tx.orm, id));
    const old = toKeyRecord(row);
    if (old.status === 'revoked')
      throw new KeywardError('conflict', 'This key is revoked, so it cannot be reissued. Issue a new key.');
    requireUnchanged(basedOn, old);
    const renews = renew === true || old.status === 'expired';
    const expiresAt = row.expiresAt && renews ? renewedExpiry(row.createdAt, row.expiresAt) : row.expiresAt;
    const grants = await liveGrantsOfKey(tx, id);
    await requireMayGiveKey(tx, reach, { ...row, expiresAt }, grants);
    const client = row.clientId && row.client ? { id: row.clientId, name: row.client.name } : null;
    const inherited = { upstreams: row.upstreams, budgetId: row.budgetId ?? row.id };
    const issued = await mintKey(tx, caller, 'key.issue', { ...old, ...inherited, client, expiresAt });
    for (const grant of grants) await storeGrant(tx, caller, { ...grant, keyId: issued.id });
    tx.record(caller, {
      action: 'key.reissue',
      ...about.key(old),
      details: { successor: issued.fingerprint, graceSeconds },
    });
    const graceEnds = fromNow(graceSeconds * SECOND);
    if (graceSeconds === 0) await revokeRow(tx, caller, row, 'reissued');
    else if (!row.expiresAt || graceEnds < row.expiresAt)
      await updateSigned(tx, 'apiKey', row, { expiresAt: graceEnds });
    return issued;
  }).catch(recordingRefusal(store, caller, { action: 'key.reissue', ...about.key({ id }) }));
}
