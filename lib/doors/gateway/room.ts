/** A quantity that all keys share, of which no key can take the whole. */
export interface Room {
  /** Returns the function that gives it back, or nothing if there is no room now. */
  take(keyId: string, amount: number): (() => void) | undefined;
  /** The same, but it waits for room until the signal aborts. */
  wait(keyId: string, amount: number, signal: AbortSignal): Promise<(() => void) | undefined>;
  /** Resolves when all has been given back. */
  empty(): Promise<unknown>;
}

export function createRoom(most: { all: number; eachKey: number }): Room {
  const taken = new Map<string, number>();
  const waiting = new Set<() => void>();
  let all = 0;

  function change(keyId: string, amount: number): void {
    const own = (taken.get(keyId) ?? 0) + amount;
    if (own > 0) taken.set(keyId, own);
    else taken.delete(keyId);
    all += amount;
  }

  const take: Room['take'] = (keyId, amount) => {
    if (all + amount > most.all || (taken.get(keyId) ?? 0) + amount > most.eachKey) return undefined;
    change(keyId, amount);
    let held = true;
    return () => {
      if (!held) return;
      held = false;
      change(keyId, -amount);
      for (const look of waiting) look();
    };
  };

  function until<T>(find: () => T | undefined, signal?: AbortSignal): Promise<T | undefined> {
    return new Promise((resolve) => {
      const look = (): void => {
        const found = signal?.aborted ? undefined : find();
        if (found === undefined && !signal?.aborted) return;
        waiting.delete(look);
        signal?.removeEventListener('abort', look);
        resolve(found);
      };
      waiting.add(look);
      signal?.addEventListener('abort', look);
      look();
    });
  }

  return {
    take,
    wait: (keyId, amount, signal) => until(() => take(keyId, amount), signal),
    empty: () => until(() => all === 0 || undefined),
  };
}
