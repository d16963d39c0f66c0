import { type ErrorCode, isKeywardError, KeywardError } from '@/lib/base/errors';
import { hasExpired } from '@/lib/base/time';
import type { SqlTime } from '@/lib/store/db/database';
import { toKeywardError } from '@/lib/store/db/errors';
import type { KnownCaller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { type Bearer, createIdentifier, type KnownKey } from './find-bearer';
import { isDebugging, statusOf } from './key-record';
import { createRateCounter } from './rate-counter';
import { allowanceOf, type Policy } from './rate-policy';

interface Allowance {
  policy: Policy;
  limit: number;
  remaining: number;
  resetSeconds: number;
  exceeded: boolean;
}

interface KeyRequest {
  key: string | undefined;
  /** The method and the path, without the query. */
  route: string;
  model: string | undefined;
  ip: string | null;
  userAgent: string | undefined;
  /** Which of the key's allowances it asks to count against. */
  policy?: Policy;
  /** Called before the request is served or refused for its rate. */
  onCounted(allowance: Allowance): void;
}

/** A short-lived key has no model and no upstream, whatever its parent has. */
export interface KeyRights extends Pick<KnownKey, 'allowedModels' | 'upstreams' | 'monthlyTokens' | 'budgetId'> {
  caller: KnownCaller;
}

export interface Admitted extends KeyRights {
  createdAt: SqlTime;
  expiresAt: SqlTime | null;
  debug: boolean;
  /** For a request that has waited: the key as it is now, or its refusal. It does not count as another request. */
  again: () => Promise<KeyRights>;
  /** For the debug record, where the model is not in the query. */
  noteModel: (model: string) => void;
}

/** What every request with an API key passes through. */
export interface Gate {
  /** Calls `serve` if the key is active and within its rate, and keeps count of how the request ended. */
  pass<T>(request: KeyRequest, serve: (admitted: Admitted) => T | Promise<T>): Promise<T>;

  close(): Promise<void>;
}

/** Operations record their own refusals. These come from the gate, /verify or the gateway. */
const RECORDED: readonly ErrorCode[] = [
  'key_revoked',
  'key_expired',
  'rate_limited',
  'budget_spent',
  'model_not_allowed',
  'model_required',
];

/** The debug record keeps the messages of these. Others can name secrets of a client that its reader may not see. */
const EXPLAINED = [401, 403, 429, 502];

function requireActive(bearer: Bearer): Bearer {
  const { key, short } = bearer;
  const status = key && statusOf(key);
  if (status === 'revoked')
    throw new KeywardError('key_revoked', 'This API key has been revoked. Ask an admin for a new one.');
  if (status === 'expired')
    throw new KeywardError('key_expired', 'This API key has expired. Ask an admin for a new one.');
  if (short && hasExpired(short))
    throw new KeywardError(
      'key_expired',
      short.loan
        ? 'This lent key has expired. Ask whoever lent it.'
        : 'This short-lived key has expired. Log in again.',
    );
  return bearer;
}

function rightsOf(bearer: Bearer): KeyRights {
  const {
    allowedModels = '[]',
    upstreams = null,
    monthlyTokens = null,
    budgetId = null,
  } = (!bearer.short && bearer.key) || {};
  return { caller: bearer.caller, allowedModels, upstreams, monthlyTokens, budgetId };
}

/** An issued key's expiry can be brought forward after it has had a child. */
function endOf({ key, short }: Bearer): SqlTime | null {
  const issued = key?.expiresAt ?? null;
  return short ? Math.min(Number(short.expiresAt), Number(issued ?? Infinity)) : issued;
}

export async function openGate(store: Store): Promise<Gate> {
  const identify = createIdentifier(store);
  const counter = await createRateCounter(store.config.redisUrl, store.log);
  const { traffic, config } = store;

  /** Short-lived keys count against their owner, or a new one would be a new allowance. All of a trust's jobs share one. */
  async function admit(bearer: Bearer, request: KeyRequest): Promise<void> {
    const { kind, id } = requireActive(bearer).caller;
    const override = bearer.key?.rateLimitOverride ?? null;
    const { policy, limit } = allowanceOf(config, override, kind === 'trust', request.policy);
    const { consumedPoints, msBeforeNext } = await counter.count(policy === 'default' ? id : `${id}/${policy}`);
    const resetSeconds = Math.max(1, Math.ceil(msBeforeNext / 1000));
    const exceeded = consumedPoints > limit;
    request.onCounted({ policy, limit, remaining: Math.max(0, limit - consumedPoints), resetSeconds, exceeded });
    if (exceeded)
      throw new KeywardError(
        'rate_limited',
        `This key is limited to ${limit} requests a minute. Try again in ${resetSeconds} seconds.`,
      );
  }

  return {
    async pass(request, serve) {
      const started = performance.now();
      const { ip, route, userAgent = null } = request;
      let model = request.model ?? null;
      const bearer = await identify(request);
      const { caller, key, short } = bearer;
      const debug = key !== undefined && isDebugging(key);
      const note = (status: number, reason: ErrorCode | null, detail: string | null = null): void =>
        key &&
        traffic.note(
          key.id,
          !reason,
          debug
            ? { route, model, status, reason, detail, ip, userAgent, durationMs: performance.now() - started }
            : undefined,
        );
      try {
        await admit(bearer, request);
        const { allowedModels, upstreams, monthlyTokens, budgetId } = rightsOf(bearer);
        const result = await serve({
          caller,
          allowedModels,
          upstreams,
          monthlyTokens,
          budgetId,
          createdAt: (short ?? key)?.createdAt ?? 0,
          expiresAt: endOf(bearer),
          debug,
          again: async () => rightsOf(requireActive(await identify(request))),
          noteModel: (named) => void (model = named),
        });
        // A report is no use of the key, and would bury its debug records.
        if (request.policy !== 'reports') note((result as { status?: number } | undefined)?.status ?? 200, null);
        return result;
      } catch (error) {
        const { status, code, message } = toKeywardError(error);
        note(status, code, EXPLAINED.includes(status) ? message : null);
        if (isKeywardError(error) && RECORDED.includes(code))
          await store.refusals.note(caller, { action: 'access.refuse', client: key?.client, details: { route } }, code);
        throw error;
      }
    },

    async close() {
      counter.close();
      await traffic.flush();
      await store.tokens.flush();
    },
  };
}
