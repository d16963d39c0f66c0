import { chunks } from '@/lib/base/async';
import { pace } from '@/lib/base/pace';

const ROWS_A_COMMIT = 250;

/** Counts that wait in memory, so that a request needs no write. A crash loses them. */
export interface Counts<Use> {
  add: (use: Use) => void;
  waiting: () => Use[];
  size: () => number;
  /** Hands all that waits to `store` in groups, and at least one. What is not stored waits for the next time. */
  drain: <T>(store: (uses: Use[], isLast: boolean) => Promise<T>) => Promise<T>;
}

/** `merge` adds a later use to an earlier one with the same slot. */
export function createCounts<Use>(
  slotOf: (use: Use) => string,
  merge: (earlier: Use, later: Use) => void,
): Counts<Use> {
  const pending = new Map<string, Use>();
  const waiting = (): Use[] => [...pending.values()];

  function add(use: Use): void {
    const slot = slotOf(use);
    const earlier = pending.get(slot);
    if (earlier) merge(earlier, use);
    else pending.set(slot, use);
  }

  function take(): Use[] {
    const uses = waiting();
    pending.clear();
    return uses;
  }

  return {
    add,
    waiting,
    size: () => pending.size,
    async drain(store) {
      const groups = chunks(take(), ROWS_A_COMMIT);
      try {
        for (; groups.length > 1; await pace()) {
          await store(groups[0] ?? [], false);
          groups.shift();
        }
        return await store(groups[0] ?? [], true);
      } catch (error) {
        [...groups.flat(), ...take()].forEach(add);
        throw error;
      }
    },
  };
}
