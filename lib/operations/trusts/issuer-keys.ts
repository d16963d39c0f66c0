import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { HOUR, MINUTE, SECOND } from '@/lib/base/time';
import { webUrl } from '@/lib/base/url';
import { readKeySet, type KeySet } from '@/lib/pure/schemas/trusts';
import { getText } from '@/lib/store/outside/call-out';
import { oncePerStore, type Store } from '@/lib/store/store';
import type { Rule } from './trust-record';

/** However many bad tokens come, an issuer is asked no more often than this. */
const PAUSE = 5 * SECOND;
/** A key that the issuer has withdrawn is believed for this long, and for the longer time if the issuer is down. */
const FRESH = 10 * MINUTE;
const USABLE = HOUR;

const unusable = (message: string): KeywardError => new KeywardError('unavailable', message);

/** OpenID Connect Discovery 1.0, section 4. */
async function discover(issuer: string): Promise<URL> {
  const place = new URL(`${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`);
  const document = Object(JSON.parse(await getText(place))) as Record<string, unknown>;
  if (document.issuer !== issuer) throw unusable('Its discovery document names another issuer.');
  const url = webUrl(document.jwks_uri);
  if (!url || (place.protocol === 'https:' && url.protocol !== 'https:'))
    throw unusable('Its discovery document has no jwks_uri, or one without TLS.');
  return url;
}

async function fetchKeys({ issuer, jwksUrl }: Rule): Promise<KeySet> {
  const url = jwksUrl ? new URL(jwksUrl) : await discover(issuer);
  const keys = readKeySet(await getText(url));
  if (!keys) throw unusable(`${url.host} did not answer with a JWKS.`);
  return keys;
}

interface Known {
  keys?: KeySet;
  fetchedAt: number;
  problem?: string;
  /** When the last attempt ended. */
  triedAt: number;
  fetching?: Promise<void>;
}

/** Trusts of one issuer share an entry. Only admins add any. */
const knownOf = oncePerStore(() => new Map<string, Known>());

/** A clock that has gone back makes nothing younger. */
const since = (time: number): number => Math.abs(Date.now() - time);

async function refresh(known: Known, rule: Rule): Promise<void> {
  try {
    Object.assign(known, { keys: await fetchKeys(rule), fetchedAt: Date.now(), problem: undefined });
  } catch (error) {
    known.problem = isKeywardError(error) ? error.message : 'Its discovery document is not JSON.';
  }
  Object.assign(known, { triedAt: Date.now(), fetching: undefined });
}

/** The issuer's keys, and why they could not be fetched if they could not. `suspect` says that they may have changed. */
export async function issuerKeys(store: Store, rule: Rule, suspect: boolean): Promise<Pick<Known, 'keys' | 'problem'>> {
  if (rule.jwks) return { keys: rule.jwks };
  const all = knownOf(store);
  const origin = rule.jwksUrl ? `keys ${rule.jwksUrl}` : `issuer ${rule.issuer}`;
  const known = all.get(origin) ?? { fetchedAt: 0, triedAt: 0 };
  all.set(origin, known);
  if ((suspect || since(known.fetchedAt) > FRESH) && since(known.triedAt) >= PAUSE)
    await (known.fetching ??= refresh(known, rule));
  return { keys: since(known.fetchedAt) < USABLE ? known.keys : undefined, problem: known.problem };
}
