import { isDeepStrictEqual } from 'node:util';
import { KeywardError } from '@/lib/base/errors';
import { requireUnchanged } from '@/lib/pure/schemas/based-on';
import type { TrustRecord, TrustUpdate } from '@/lib/pure/schemas/trusts';
import { about } from '@/lib/store/chain/event';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import { requireGenuine, updateSigned } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { toRule } from './check-rule';
import { describeTrust, findTrust, sealedRule, toTrustRecord, type Rule } from './trust-record';

/** Which jobs it lets in. One pattern and a list of just that one are the same. */
const whoOf = ({ issuer, audience, claims }: Rule): unknown => [
  issuer,
  audience,
  new Map(Object.entries(claims).map(([name, patterns]) => [name, new Set([patterns].flat())])),
];

/**
 * It keeps its name, grants and holders. A change of whom it lets in ends its keys, since one may belong to a job that
 * is now shut out. New signing keys end none: they are routine.
 */
export async function updateTrust(
  store: Store,
  caller: Caller,
  { id, basedOn, ...changes }: TrustUpdate,
): Promise<TrustRecord> {
  await allow(store, caller, 'trust.update');
  requireRecentSignIn(caller);
  return write(store, async (tx) => {
    const row = await findTrust(tx.orm, id);
    requireGenuine(tx, 'trust', row);
    const old = sealedRule.plaintextOrNone(tx.keyring, row);
    if (!old) throw new KeywardError('conflict', 'The trust does not decrypt. Delete it and create it again.');
    requireUnchanged(basedOn, toTrustRecord(tx.keyring, row));
    const { issuer = old.issuer, audience = old.audience, claims = old.claims, ttlSeconds = row.ttlSeconds } = changes;
    const { jwks, jwksUrl } = changes.jwks === undefined && changes.jwksUrl === undefined ? old : changes;
    const rule = toRule({ issuer, audience, claims, jwks, jwksUrl });

    const saved = await sealedRule.update(tx, await updateSigned(tx, 'trust', row, { ttlSeconds }), rule);
    const { count: keys } = isDeepStrictEqual(whoOf(old), whoOf(rule))
      ? { count: 0 }
      : await tx.orm.shortKey.deleteMany({ where: { trustId: id, expiresAt: { gt: tx.now } } });
    const record = toTrustRecord(tx.keyring, saved);
    const signingKeys = isDeepStrictEqual([old.jwks, old.jwksUrl], [rule.jwks, rule.jwksUrl]) ? undefined : 'replaced';
    const details = { ...describeTrust(record), signingKeys, keys };
    tx.record(caller, { action: 'trust.update', ...about.trust(row), details });
    return record;
  });
}
