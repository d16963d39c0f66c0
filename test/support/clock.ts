import { vi } from 'vitest';
import { afterTest } from './clean-up';

/** Moves this process's clock, and nothing else: timers keep running. */
export function travel(milliseconds) {
  const now = Date.now() + milliseconds;
  vi.useRealTimers();
  vi.useFakeTimers({ toFake: ['Date'], now, shouldAdvanceTime: true });
  afterTest(() => vi.useRealTimers());
}
