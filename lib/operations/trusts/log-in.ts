import { isDeepStrictEqual } from 'node:util';
import { KeywardError } from '@/lib/base/errors';
import { forRecord } from '@/lib/base/text';
import { fromNow, SECOND } from '@/lib/base/time';
import { createRateCounter } from '@/lib/operations/keys/rate-counter';
import { highestLimit } from '@/lib/operations/keys/rate-policy';
import { mintShortKey, type MintedKey } from '@/lib/operations/logins/short-key';
import type { TrustLogin } from '@/lib/pure/schemas/trusts';
import { about } from '@/lib/store/chain/event';
import { recordOrCount } from '@/lib/store/chain/tallies';
import type { Trust } from '@/lib/store/db/database';
import { promptly } from '@/lib/store/db/errors';
import type { TrustCaller, Visitor } from '@/lib/store/rights/caller';
import { checkGenuine } from '@/lib/store/rights/signed-rows';
import { oncePerStore, type Store } from '@/lib/store/store';
import { freshKeyring, write } from '@/lib/store/write';
import { sealedRule } from './trust-record';
import { verifyToken, type Fault } from './verify-token';

const refused = (): KeywardError =>
  new KeywardError('wrong_credentials', 'The login was refused. An admin finds the reason in the audit log.');

const loginsOf = oncePerStore(({ log }) => createRateCounter(undefined, log));

/** Each login is a write, and a job that is caught in a loop must not fill the disk. Only good tokens count. */
async function requireRate(store: Store, caller: TrustCaller): Promise<void> {
  const limit = highestLimit(store.config);
  if ((await (await loginsOf(store)).count(caller.id)).consumedPoints <= limit) return;
  await store.refusals.note(caller, { action: 'trust.login', ...about.trust(caller) }, 'rate_limited');
  throw new KeywardError('rate_limited', `A trust is limited to ${limit} logins a minute. Try again in a minute.`);
}

/** Exchanges a token for a key. Every refusal looks the same to the caller, whether there is such a trust or not. */
export async function logIn(
  store: Store,
  visitor: Visitor,
  { trust: name, jwt }: TrustLogin,
): Promise<MintedKey & { caller: TrustCaller }> {
  async function refuse(trust: Trust | null, fault: Fault): Promise<never> {
    const attempt = { action: 'trust.login', ...(trust && about.trust(trust)), details: { ...fault } } as const;
    await store.refusals.note(visitor, attempt, 'wrong_credentials');
    throw refused();
  }
  const trust = await promptly(store.db.orm.trust.findUnique({ where: { name } }));
  if (trust?.name !== name) return refuse(null, { found: 'no trust has the name that was given' });
  const rule =
    (await checkGenuine(store, 'trust', trust)) &&
    sealedRule.plaintextOrNone(await promptly(freshKeyring(store)), trust);
  if (!rule) return refuse(trust, { found: 'the trust is forged or does not decrypt' });
  const verdict = await verifyToken(store, rule, jwt);
  if ('fault' in verdict) return refuse(trust, verdict.fault);

  const caller: TrustCaller = { kind: 'trust', id: trust.id, name, job: forRecord(verdict.job, 130), ip: visitor.ip };
  await requireRate(store, caller);
  const key = await write(store, async (tx) => {
    const now = await tx.orm.trust.findUnique({ where: { id: trust.id } });
    if (!now || !isDeepStrictEqual(sealedRule.plaintextOrNone(tx.keyring, now), rule)) return undefined;
    const minted = await mintShortKey(tx, caller, { label: caller.job, expiresAt: fromNow(trust.ttlSeconds * SECOND) });
    const event = { action: 'trust.login', ...about.trust(trust), details: { job: verdict.job } } as const;
    await recordOrCount(tx, caller, event, { once: { key: minted.id, expiresAt: minted.expiresAt.toISOString() } });
    return { ...minted, caller };
  });
  // The trust was changed or deleted while the token was checked.
  return key ?? logIn(store, visitor, { trust: name, jwt });
}
