import { createPublicKey } from 'node:crypto';
import { KeywardError } from '@/lib/base/errors';
import { webUrl } from '@/lib/base/url';
import { whyTooWide } from '@/lib/pure/claims';
import { readKeySet, type KeySet, type NewTrust } from '@/lib/pure/schemas/trusts';
import type { Rule } from './trust-record';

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

export function toRule({ issuer, audience, claims, jwksUrl, jwks: given }: Pick<NewTrust, keyof Rule>): Rule {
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
