import { z } from 'zod';
import { grantTerms } from './access';
import { basedOn } from './based-on';
import { byId, line, plainName, timestamp } from './common';
import { LIMITS } from './limits';

const trustName = plainName('A trust’s');
const filled = (what: string, limit: number): z.ZodString => line(what, limit).min(1, `${what} cannot be empty.`);

const TTL_RULE = 'A key lasts from 1 to 86,400 seconds.';
const CLAIMS_RULE = 'The claims are an object that gives each claim a pattern, or a list of up to 50, as text.';
const pattern = filled('A pattern', 500);
const claims = z
  .record(
    filled('A claim’s name', 200),
    z.union([pattern, z.array(pattern).min(1, CLAIMS_RULE).max(50, CLAIMS_RULE)], CLAIMS_RULE),
    CLAIMS_RULE,
  )
  .refine((bound) => Object.keys(bound).length <= 20, 'A trust binds at most 20 claims.')
  .describe('Each must match. * stands for any text, and a name that starts with / is a JSON pointer.');

const keySet = z.looseObject({ keys: z.array(z.looseObject({})).min(1).max(100) });
export type KeySet = z.output<typeof keySet>;

/** A JSON Web Key Set (RFC 7517), from its text or as an object. */
export function readKeySet(given: unknown): KeySet | undefined {
  try {
    return keySet.safeParse(typeof given === 'string' ? JSON.parse(given.trim()) : given).data;
  } catch {
    return undefined;
  }
}

const ttlSeconds = z.int(TTL_RULE).min(1, TTL_RULE).max(86_400, TTL_RULE);

export const newTrust = z.strictObject({
  name: trustName,
  issuer: filled('The issuer', 500),
  audience: filled('The audience', 500),
  claims,
  jwksUrl: filled('The address of the keys', 2000).nullish(),
  jwks: z.union([z.string(), z.looseObject({})], 'The JWKS is an object, or its text.').nullish(),
  ttlSeconds: ttlSeconds.default(900),
  grants: z.array(grantTerms).max(100).optional(),
});

/** What is left out stays. `jwks` and `jwksUrl` each replace the other, and null in either means discovery. */
export const trustChanges = newTrust.omit({ name: true, grants: true }).extend({ ttlSeconds }).partial();
export const trustUpdate = trustChanges.extend({ ...byId.shape, ...basedOn });

export const trustRecord = z.object({
  id: z.string(),
  name: z.string(),
  issuer: z.string(),
  audience: z.string(),
  claims: z.record(z.string(), z.union([z.string(), z.array(z.string())])),
  keysFrom: z.enum(['discovery', 'url', 'jwks']),
  jwksUrl: z.string().nullable(),
  ttlSeconds: z.int(),
  readable: z.boolean().describe('False if its rule does not decrypt. It then lets nobody in.'),
  createdAt: timestamp,
});

export const trustLogin = z.strictObject({
  trust: trustName,
  jwt: z.string('The token must be text.').trim().max(LIMITS.tokenLength, 'A token is limited to 16 KiB.'),
});
export const shortKeyRecord = z.object({ key: z.string().describe('Shown this once.'), expiresAt: timestamp });

export type NewTrust = z.output<typeof newTrust>;
export type TrustUpdate = z.output<typeof trustUpdate>;
export type TrustRecord = z.output<typeof trustRecord>;
export type BoundClaims = TrustRecord['claims'];
export type TrustLogin = z.output<typeof trustLogin>;
export type ShortKeyRecord = z.output<typeof shortKeyRecord>;
