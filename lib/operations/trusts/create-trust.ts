import { createPublicKey } from 'node:crypto';
import { KeywardError } from '@/lib/base/errors';
import { webUrl } from '@/lib/base/url';
import { addGrant, allowGrant, type AllowedGrant } from '@/lib/operations/access/create-grant';
import { whyTooWide } from '@/lib/pure/claims';
import { newId } from '@/lib/pure/crypto/id';
import { LIMITS } from '@/lib/pure/schemas/limits';
import { readKeySet, type KeySet, type NewTrust, type TrustRecord } from '@/lib/pure/schemas/trusts';
import { allow } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import { signed } from '@/lib/store/keyring/signatures';
import { requireRecentSignIn } from '@/lib/store/recent-sign-in';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { sealRule, toTrustRecord, type Rule } from './trust-record';

const LARGEST_KEY_SET = 64 * 1024;

const bad = (field: string, message: string): KeywardError => new KeywardError('invalid_input', message, { field });

function isPublicKey(key: KeySet['keys'][number]): boolean {
  try {
    return !('d' in key) && createPublicKey({ key, format: 'jwk' }).type === 'public';
  } catch {
    return false;
  }
}

function checkKeySet(given: unknown): KeySet {
  const jwks = readKeySet(given);
  if (!jwks) throw bad('jwks', 'That is not a JWKS. It is JSON, with a list of 1 to 100 "keys".');
  if (JSON.stringify(jwks).length > LARGEST_KEY_SET) throw bad('jwks', 'A JWKS is limited to 64 KiB.');
  if (!jwks.keys.every(isPublicKey))
    throw bad('jwks', 'The JWKS must hold only public keys. One of these is private, symmetric or incomplete.');
  return jwks;
}

function toRule({ issuer, audience, claims, jwksUrl, jwks: given }: NewTrust): Rule {
  const tooWide = whyTooWide(issuer, claims);
  if (tooWide) throw bad('claims', tooWide);
  const jwks = given === undefined || given === null ? undefined : checkKeySet(given);
  if (jwksUrl && jwks) throw bad('jwks', 'Give the address of the keys or the keys themselves, but not both.');
  if (jwksUrl && !webUrl(jwksUrl))
    throw bad('jwksUrl', 'The address of the keys starts with https:// or http://, and has no user or password.');
  if (!jwksUrl && !jwks && !webUrl(issuer))
    throw bad('issuer', 'For discovery the issuer must be an https:// or http:// address. Otherwise give its keys.');
  return { issuer, audience, claims, jwksUrl: jwksUrl ?? undefined, jwks };
}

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
      ...sealRule(tx.keyring, id, rule),
    });
    await tx.orm.trust.create({ data: row });
    const record = toTrustRecord(tx.keyring, row);
    const claims = Object.entries(rule.claims).map(
      ([claim, patterns]) => `${claim}: ${[patterns].flat().join(' or ')}`,
    );
    const details = { issuer: rule.issuer, audience: rule.audience, claims, keysFrom: record.keysFrom, ttlSeconds };
    tx.record(caller, { action: 'trust.create', ...about.trust(row), details });
    for (const grant of allowed) await addGrant(tx, caller, { kind: 'trust', name: id }, grant);
    return record;
  });
}
