import { createLocalJWKSet, decodeJwt, errors, jwtVerify, type JWTPayload, type JWTVerifyOptions } from 'jose';
import { SECOND } from '@/lib/base/time';
import { describeJob, failedClaim, textsOf } from '@/lib/pure/claims';
import type { KeySet } from '@/lib/pure/schemas/trusts';
import type { Store } from '@/lib/store/store';
import { issuerKeys } from './issuer-keys';
import type { Rule } from './trust-record';

/** None is symmetric: with one of those, whoever has the public key could sign. */
const ALGORITHMS = 'RS256 RS384 RS512 PS256 PS384 PS512 ES256 ES384 ES512 EdDSA Ed25519'.split(' ');
/** For an issuer whose clock is ahead. An expiry gets none. */
const TOLERATED_SECONDS = 60;

/** For the audit log. Nothing of a token is repeated in it unless the issuer has signed that. */
export interface Fault {
  found: string;
  claim?: string;
  job?: string;
}

type Verdict = { job: string } | { fault: Fault; keysMayHaveChanged?: true };

/** A token that names no key is tried with each that fits. */
async function verified(jwt: string, keys: KeySet, options: JWTVerifyOptions): Promise<JWTPayload> {
  try {
    return (await jwtVerify(jwt, createLocalJWKSet(keys), options)).payload;
  } catch (error) {
    if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
    for await (const key of error) {
      try {
        return (await jwtVerify(jwt, key, options)).payload;
      } catch (other) {
        if (!(other instanceof errors.JWSSignatureVerificationFailed)) throw other;
      }
    }
    throw new errors.JWSSignatureVerificationFailed();
  }
}

function badClaim(payload: JWTPayload, claim: string): Verdict {
  const texts = textsOf(payload, claim);
  const timing = { exp: 'has passed', nbf: 'is in the future' }[claim];
  const how = texts.length === 0 ? 'is missing' : typeof timing === 'string' ? timing : `is ${texts.join(', ')}`;
  return { fault: { found: `the claim ${claim} ${how}`, claim, job: describeJob(payload) } };
}

async function judge(jwt: string, { issuer, audience, claims }: Rule, keys: KeySet): Promise<Verdict> {
  const options = {
    issuer,
    audience,
    algorithms: ALGORITHMS,
    requiredClaims: ['exp'],
    clockTolerance: TOLERATED_SECONDS,
  };
  try {
    const payload = await verified(jwt, keys, options);
    const failed = (payload.exp ?? 0) * SECOND <= Date.now() ? 'exp' : failedClaim(claims, payload);
    return failed === undefined ? { job: describeJob(payload) } : badClaim(payload, failed);
  } catch (error) {
    // jose looks at claims only once the signature holds.
    if (error instanceof errors.JWTClaimValidationFailed || error instanceof errors.JWTExpired)
      return badClaim(error.payload, error.claim);
    if (error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWSSignatureVerificationFailed)
      return { fault: { found: 'no key of the issuer made the signature' }, keysMayHaveChanged: true };
    if (error instanceof errors.JOSEAlgNotAllowed)
      return { fault: { found: 'the algorithm is not an asymmetric one' } };
    return { fault: { found: 'the token or its key is malformed, or the key is too weak' } };
  }
}

/** What can be refused without the keys, so that such a token calls no issuer. */
function faultAtSight(jwt: string, issuer: string): Fault | undefined {
  try {
    return decodeJwt(jwt).iss === issuer
      ? undefined
      : { found: 'the claim iss is not the trust’s issuer', claim: 'iss' };
  } catch {
    return { found: 'the token is not a JWT' };
  }
}

/** Checks the signature, the issuer, the audience, the expiry and every bound claim. */
export async function verifyToken(store: Store, rule: Rule, jwt: string): Promise<Verdict> {
  const fault = faultAtSight(jwt, rule.issuer);
  if (fault) return { fault };
  const first = await issuerKeys(store, rule, false);
  const verdict = first.keys && (await judge(jwt, rule, first.keys));
  if (verdict && !('keysMayHaveChanged' in verdict)) return verdict;

  const { keys, problem } = await issuerKeys(store, rule, true);
  if (keys && keys !== first.keys) return judge(jwt, rule, keys);
  return verdict && !problem ? verdict : { fault: { found: `the issuer’s keys could not be fetched: ${problem}` } };
}
