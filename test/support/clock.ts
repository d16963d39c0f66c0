import { vi } from 'vitest';
import { DAY } from '@/lib/base/time';
import { afterTest } from './clean-up';

/** Moves this process's clock, and nothing else: timers keep running. */
export function travel(milliseconds) {
  const now = Date.now() + milliseconds;
  vi.useRealTimers();
  vi.useFakeTimers({ toFake: ['Date'], now, shouldAdvanceTime: true });
  afterTest(() => vi.useRealTimers());
}

/** To the next noon in UTC, for a test that must not run into another day. */
export const travelToNoon = () => travel(DAY - ((Date.now() + DAY / 2) % DAY));
