import { KeywardError } from '@/lib/base/errors';
import type { Config } from '@/lib/store/config/config';

const CAP_FACTOR = 10;

export function checkOverride({ ratePerMinute }: Config, override: number | null | undefined): void {
  const cap = CAP_FACTOR * ratePerMinute;
  if (override && override > cap) {
    throw new KeywardError(
      'invalid_input',
      `The rate limit is capped at ${cap} requests a minute, ${CAP_FACTOR} times the default.`,
      { field: 'rateLimitOverride' },
    );
  }
}

/** Never unlimited. A stored override is clamped, because the default may have been lowered since. */
export function limitOf({ ratePerMinute }: Config, override: number | null): number {
  return override && override > 0 ? Math.min(override, CAP_FACTOR * ratePerMinute) : ratePerMinute;
}
