import { once } from 'node:events';
import { RateLimiterMemory, RateLimiterRedis } from 'rate-limiter-flexible';
import { ignore } from '@/lib/base/async';
import type { Log } from '@/lib/base/log';
import { describeCause } from '@/lib/store/db/errors';

export const WINDOW_SECONDS = 60;
const REDIS_RETRY = 1_000;

export interface RateCounter {
  /** Counts a request in the key's window, which starts at its first request and is not lengthened by later ones. */
  count(keyId: string): Promise<{ consumedPoints: number; msBeforeNext: number }>;
  close(): void;
}

export async function createRateCounter(
  redisUrl: string | undefined,
  log: Log,
  duration = WINDOW_SECONDS,
): Promise<RateCounter> {
  // Each key has a limit of its own, so the limiters only count and the gate compares.
  const options = { points: Number.MAX_SAFE_INTEGER, duration, keyPrefix: 'keyward:rate' };
  const own = new RateLimiterMemory({ ...options, keyPrefix: '' });
  if (!redisUrl) return { count: (keyId) => own.consume(keyId), close: ignore };

  const { Redis } = await import('ioredis');
  const redis = new Redis(redisUrl, {
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    commandTimeout: 500,
    connectTimeout: 2_000,
    retryStrategy: () => REDIS_RETRY,
  });
  const shared = new RateLimiterRedis({ ...options, storeClient: redis });
  let failedAt: number | undefined;
  function fail(error: unknown): void {
    const cause = describeCause(error);
    const problem = /^(WRONGPASS|NOAUTH|NOPERM)|invalid password/.test(cause)
      ? 'Redis refuses the user or password in redis.url. This server counts rate limits by itself until that is mended.'
      : 'Redis is not answering. This server counts rate limits by itself until it is back.';
    if (!failedAt) log.warn({ cause }, problem);
    failedAt = Date.now();
  }
  redis.on('error', fail);
  await once(redis, 'ready', { signal: AbortSignal.timeout(2_000) }).catch(fail);

  return {
    async count(keyId) {
      // Counted here too, so that a failure of Redis does not hand every key a fresh allowance.
      const local = await own.consume(keyId);
      if (failedAt && Date.now() - failedAt < REDIS_RETRY) return local;
      try {
        const result = await shared.consume(keyId);
        if (failedAt) log.info({}, 'Redis is back. Rate limits are shared again.');
        failedAt = undefined;
        return result;
      } catch (error) {
        fail(error);
        return local;
      }
    },
    close: () => redis.disconnect(),
  };
}
