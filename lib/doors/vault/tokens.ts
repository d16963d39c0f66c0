// Vault's tokens are API keys.
import { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { forRecord } from '@/lib/base/text';
import { DAY, SECOND } from '@/lib/base/time';
import { visitorOf, type Exchange } from '@/lib/doors/api/exchange';
import { readJson, readOpenJson } from '@/lib/doors/api/read-request';
import { presentedKey } from '@/lib/doors/api/with-key';
import type { Admitted } from '@/lib/operations/keys/gate';
import { createChildKey } from '@/lib/operations/logins/create-child-key';
import { logIn } from '@/lib/operations/trusts/log-in';
import { parse } from '@/lib/pure/schemas/common';
import { trustLogin } from '@/lib/pure/schemas/trusts';
import type { SqlTime } from '@/lib/store/db/database';
import { nameOf, type KnownCaller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';

export const TOKEN_HEADER = 'x-vault-token';
/** Vault's default. Its clients take a lease of 0 for one that has run out. */
const LONGEST_LEASE = 32 * DAY;

const seconds = (milliseconds: number): number => Math.ceil(milliseconds / SECOND);
const policyOf = (caller: KnownCaller): string => (caller.kind === 'key' ? caller.tier : caller.kind);

function metaOf(caller: KnownCaller): object | null {
  if (caller.kind === 'trust') return { role: caller.name, job: caller.job };
  return caller.kind === 'key' && caller.client ? { client: caller.client } : null;
}

/** The `auth` of a reply. */
function toAuth(
  caller: KnownCaller,
  token: { id: string; key?: string; expiresAt: SqlTime | null },
  orphan = true,
): object {
  const policies = [policyOf(caller)];
  return {
    client_token: token.key,
    accessor: token.id,
    policies,
    token_policies: policies,
    metadata: metaOf(caller),
    lease_duration: seconds(Math.min(Number(token.expiresAt ?? Infinity) - Date.now(), LONGEST_LEASE)),
    renewable: true,
    entity_id: '',
    token_type: 'service',
    orphan,
    mfa_requirement: null,
    num_uses: 0,
  };
}

/** As in Vault, `id` is the token itself: Vault Agent goes on with it. */
export function lookUpSelf({ caller, createdAt, expiresAt }: Admitted, { incoming }: Exchange): object {
  const issued = Number(createdAt);
  const expires = expiresAt === null ? null : Number(expiresAt);
  return {
    id: presentedKey(incoming, TOKEN_HEADER),
    accessor: caller.shortKeyId ?? caller.id,
    display_name: nameOf(caller),
    policies: [policyOf(caller)],
    meta: metaOf(caller),
    creation_time: seconds(issued),
    issue_time: new Date(issued).toISOString(),
    expire_time: expires && new Date(expires).toISOString(),
    ttl: expires ? seconds(expires - Date.now()) : 0,
    creation_ttl: expires ? seconds(expires - issued) : 0,
    explicit_max_ttl: 0,
    entity_id: '',
    num_uses: 0,
    orphan: true,
    path: 'auth/token/create',
    // Otherwise Vault Agent takes a key with no expiry for one that has run out, and asks again without a pause.
    renewable: true,
    type: 'service',
  };
}

/** It lengthens nothing. It tells the time that is left, as Vault does for a token at its maximum. */
export function renewSelf({ caller, expiresAt }: Admitted, { incoming }: Exchange): object {
  return toAuth(caller, { id: caller.shortKeyId ?? caller.id, key: presentedKey(incoming, TOKEN_HEADER), expiresAt });
}

const roleLogin = z.object({ role: trustLogin.shape.trust, jwt: trustLogin.shape.jwt });

/** The JWT and Kubernetes methods take the same body. A role is a trust, whatever the mount. */
export async function logInByRole(store: Store, exchange: Exchange): Promise<object> {
  const { role, jwt } = parse(roleLogin, await readOpenJson(exchange.incoming));
  const { caller, ...token } = await logIn(store, visitorOf(exchange), { trust: role, jwt });
  return toAuth(caller, token);
}

const UNITS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400 };
const DURATION_RULE = 'A duration is a number of seconds, or is written like 20m or 1h30m.';

/** In seconds. None is 0. */
const duration = z
  .union(
    [
      z.number().min(0),
      z
        .string()
        .max(40)
        .regex(/^(\d+|(\d+(\.\d+)?[smhd])*)$/, DURATION_RULE),
    ],
    DURATION_RULE,
  )
  .nullish()
  .transform((given) =>
    typeof given === 'string'
      ? [...given.matchAll(/([\d.]+)(\D?)/g)].reduce(
          (sum, [, count, unit = '']) => sum + Number(count) * (UNITS[unit] ?? 1),
          0,
        )
      : (given ?? 0),
  );

const childRequest = z.looseObject({
  display_name: z.string().nullish(),
  policies: z.array(z.string()).nullish(),
  ttl: duration,
  lease: duration,
  explicit_max_ttl: duration,
  period: duration,
});

/** A limit that Keyward cannot keep is refused, since the child would be able to do more than was asked. */
export async function createToken(store: Store, admitted: Admitted, exchange: Exchange): Promise<object> {
  const { caller } = admitted;
  const asked = parse(childRequest, await readJson(exchange.incoming));
  const unkept = ['id', 'no_parent', 'num_uses', 'period'].filter((field) => asked[field]);
  if (asked.policies?.some((policy) => policy !== policyOf(caller))) unkept.push('policies');
  if (unkept.length > 0)
    throw new KeywardError(
      'invalid_input',
      `A child has its parent’s rights on secrets and ends with it. Leave out ${unkept.join(', ')}.`,
    );
  const limits = [asked.ttl, asked.lease, asked.explicit_max_ttl].filter((limit) => limit > 0);
  const terms = {
    name: forRecord(asked.display_name || 'token', 64),
    seconds: limits.length > 0 ? Math.min(...limits) : undefined,
  };
  return toAuth(caller, await createChildKey(store, admitted, terms), false);
}
