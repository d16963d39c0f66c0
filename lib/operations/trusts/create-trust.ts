import { KeywardError } from '@/lib/base/errors';
import { addGrant, allowGrant, type AllowedGrant } from '@/lib/operations/access/create-grant';
import { newId } from '@/lib/pure/crypto/id';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { NewTrust, TrustRecord } from '@/lib/pure/schemas/trusts';
import { about } from '@/lib/store/chain/event';
import { signed } from '@/lib/store/keyring/signatures';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { toRule } from './check-rule';
import { describeTrust, sealedRule, toTrustRecord } from './trust-record';

/** The trust and its first grants are stored together or not at all. Its issuer is not called until a token comes. */
export async function createTrust(store: Store, caller: Caller, input: NewTrust): Promise<TrustRecord> {
  const { name, ttlSeconds, grants = [] } = input;
  await allow(store, caller, 'trust.create', { targetName: name });
  requireRecentSignIn(caller);
  const rule = toRule(input);
  const allowed: AllowedGrant[] = [];
  for (const terms of grants) allowed.push(await allowGrant(store, caller, terms));
  return write(store, async (tx) => {
    if (await tx.orm.trust.findUnique({ where: { name } }))
      throw new KeywardError('conflict', `A trust named ${name} exists already. Choose another name.`, {
        field: 'name',
      });
    if ((await tx.orm.trust.count()) >= LIMITS.trusts)
      throw new KeywardError(
        'conflict',
        'There can be 1,000 trusts. Delete some, or let one serve several repositories.',
      );
    const id = newId();
    const row = signed(tx.keyring, 'trust', {
      id,
      name,
      ttlSeconds,
      createdAt: tx.now,
      ...sealedRule.seal(tx.keyring, id, rule),
    });
    await tx.orm.trust.create({ data: row });
    const record = toTrustRecord(tx.keyring, row);
    tx.record(caller, { action: 'trust.create', ...about.trust(row), details: describeTrust(record) });
    for (const grant of allowed) await addGrant(tx, caller, { kind: 'trust', name: id }, grant);
    return record;
  });
}
