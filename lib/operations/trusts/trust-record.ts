import { KeywardError } from '@/lib/base/errors';
import type { BoundClaims, KeySet, TrustRecord } from '@/lib/pure/schemas/trusts';
import type { Happening } from '@/lib/store/chain/event';
import type { Orm, Trust } from '@/lib/store/db/database';
import type { Keyring } from '@/lib/store/keyring/keyring';
import { sealedSettings } from '@/lib/store/keyring/sealed-settings';

/** With neither `jwksUrl` nor `jwks`, the keys come from the issuer's discovery document. */
export interface Rule {
  issuer: string;
  audience: string;
  claims: BoundClaims;
  jwksUrl?: string;
  jwks?: KeySet;
}

/** The envelope is bound to the row's id, so the rule needs no signature. */
export const sealedRule = sealedSettings<'trust', Rule, Trust>('trust', ({ name }) => `The trust ${name}`);

export function toTrustRecord(keyring: Keyring, row: Trust): TrustRecord {
  const rule = sealedRule.plaintextOrNone(keyring, row);
  const { issuer = '', audience = '', claims = {}, jwksUrl = null, jwks } = rule ?? {};
  return {
    id: row.id,
    name: row.name,
    issuer,
    audience,
    claims,
    keysFrom: jwks ? 'jwks' : jwksUrl ? 'url' : 'discovery',
    jwksUrl,
    ttlSeconds: row.ttlSeconds,
    readable: rule !== undefined,
    createdAt: row.createdAt.toISOString(),
  };
}

/** For its events. */
export function describeTrust({
  issuer,
  audience,
  claims: bound,
  keysFrom,
  ttlSeconds,
}: TrustRecord): Happening['details'] {
  const claims = Object.entries(bound).map(([claim, patterns]) => `${claim}: ${[patterns].flat().join(' or ')}`);
  return { issuer, audience, claims, keysFrom, ttlSeconds };
}

/** Its signature has yet to be checked. */
export async function findTrust(orm: Orm, id: string): Promise<Trust> {
  const row = await orm.trust.findUnique({ where: { id } });
  if (row?.id !== id) throw new KeywardError('not_found', 'There is no trust with that id.');
  return row;
}
