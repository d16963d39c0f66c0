import { vi } from 'vitest';
import { DAY } from '@/lib/base/time';
import { afterTest } from './clean-up';

/** Sets this process's clock, as a wrong time server does. No time passes. */
export function jumpClock(milliseconds) {
  const now = Date.now() + milliseconds;
  vi.useRealTimers();
  vi.useFakeTimers({ toFake: ['Date'], now, shouldAdvanceTime: true });
  afterTest(() => vi.useRealTimers());
}

/** Lets time pass for this process's clock and for its count of ticks. Timers keep running. */
export function travel(milliseconds) {
  jumpClock(milliseconds);
  const before = process.hrtime.bigint;
  process.hrtime.bigint = () => before() + BigInt(Math.max(0, Math.round(milliseconds))) * 1_000_000n;
  afterTest(() => (process.hrtime.bigint = before));
}

/** To the next noon in UTC, for a test that must not run into another day. */
export const travelToNoon = () => travel(DAY - ((Date.now() + DAY / 2) % DAY));
