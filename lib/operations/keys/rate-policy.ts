import { KeywardError } from '@/lib/base/errors';
import type { Config } from '@/lib/store/config/config';

const CAP_FACTOR = 10;
/** By default, enough for 500 programs that each ask once a second, as they do while changes keep coming. */
const WATCHING_FACTOR = 50;

export const highestLimit = ({ ratePerMinute }: Config): number => CAP_FACTOR * ratePerMinute;

export function checkOverride(config: Config, override: number | null | undefined): void {
  const cap = highestLimit(config);
  if (override && override > cap) {
    throw new KeywardError(
      'invalid_input',
      `The rate limit is capped at ${cap} requests a minute, ${CAP_FACTOR} times the default.`,
      { field: 'rateLimitOverride' },
    );
  }
}

/** Never unlimited. A stored override is clamped, because the default may have been lowered since. */
export function limitOf(config: Config, override: number | null): number {
  return override && override > 0 ? Math.min(override, highestLimit(config)) : config.ratePerMinute;
}

/** A fleet on one key waits for changes and reports its instances all day, so each of those is counted apart. */
export type Policy = 'default' | 'watching' | 'reports';

/** A key that an admin has set below the default waits within just that. Reports never use up what a fetch needs. */
export function allowanceOf(
  config: Config,
  override: number | null,
  isTrust: boolean,
  asked: Policy = 'default',
): { policy: Policy; limit: number } {
  const limit = limitOf(config, override);
  if (asked === 'reports' || (asked === 'watching' && limit >= config.ratePerMinute))
    return { policy: asked, limit: WATCHING_FACTOR * Math.max(limit, config.ratePerMinute) };
  return { policy: 'default', limit: isTrust ? highestLimit(config) : limit };
}
