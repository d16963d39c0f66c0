/** How long something may wait for its turn, and the error when it has waited longer. */
export interface Deadline {
  milliseconds: number;
  error: () => Error;
}

/** Returns a function that runs the work given to it one piece at a time, in order. Work that is late never starts. */
export function oneAtATime(): <T>(work: () => Promise<T>, deadline?: Deadline) => Promise<T> {
  let last: Promise<unknown> = Promise.resolve();
  return (work, deadline) => {
    const before = last;
    const result = (deadline ? within(deadline.milliseconds, before, deadline.error) : before).then(work);
    last = Promise.allSettled([before, result]).then(ignore);
    return result;
  };
}

/** Stops waiting for a promise. It does not stop the work behind it. */
export function within<T>(milliseconds: number, promise: Promise<T>, error: () => Error): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(error()), milliseconds);
    void promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** The same at a signal. */
export function unlessStopped<T>(promise: Promise<T>, stopping: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(stopping?.reason as Error);
    if (stopping?.aborted) stop();
    stopping?.addEventListener('abort', stop);
    void promise.then(resolve, reject).finally(() => stopping?.removeEventListener('abort', stop));
  });
}

export function ignore(): void {}

/** Wakes whoever waits for it. */
export interface Bell {
  ring: () => void;
  nextRing: () => Promise<void>;
}

export function createBell(): Bell {
  let ring = ignore;
  let rung: Promise<void> | undefined;
  return {
    ring() {
      rung = undefined;
      ring();
    },
    nextRing: () => (rung ??= new Promise((resolve) => (ring = resolve))),
  };
}

/** Calls `work` once the event loop has gone round so many times. An idle round takes microseconds. */
export function afterRounds(rounds: number, work: () => void): void {
  setImmediate(rounds > 1 ? () => afterRounds(rounds - 1, work) : work);
}

const BATCH = 256;

export interface Batching {
  deadline?: Deadline;
  /** In one batch. */
  most?: number;
  /** How many rounds of the event loop a batch waits for more calls. */
  rounds?: number;
}

interface Waiter<In, Out> {
  input: In;
  since: number;
  resolve: (output: Out) => void;
  reject: (error: unknown) => void;
}

/**
 * Serves calls that arrive together with one call of `run`, whose results are in the order of its inputs. A call never
 * joins a batch that has started, so its result is never older than the call.
 */
export function batched<In, Out>(
  run: (inputs: In[]) => Promise<Out[]>,
  { deadline, most = BATCH, rounds = 1 }: Batching = {},
): (input: In) => Promise<Out> {
  const waiting: Waiter<In, Out>[] = [];
  let scheduled = false;

  async function drain(): Promise<void> {
    const batch = waiting.splice(0, most);
    try {
      if (deadline && performance.now() - (batch[0]?.since ?? 0) > deadline.milliseconds) throw deadline.error();
      const outputs = await run(batch.map((waiter) => waiter.input));
      batch.forEach((waiter, index) => waiter.resolve(outputs[index] as Out));
    } catch (error) {
      for (const waiter of batch) waiter.reject(error);
    }
    scheduled = false;
    schedule();
  }

  function schedule(): void {
    if (scheduled || waiting.length === 0) return;
    scheduled = true;
    afterRounds(waiting.length < most ? rounds : 1, () => void drain());
  }

  return (input) =>
    new Promise((resolve, reject) => {
      waiting.push({ input, since: performance.now(), resolve, reject });
      schedule();
    });
}

/** `batched` for finding rows. `find` gets each wanted key once, and may return what it has found in any order. */
export function batchedLookUp<Field extends string, Row extends Record<Field, string>>(
  by: Field,
  find: (wanted: string[]) => Promise<Row[]>,
): (wanted: string) => Promise<Row | undefined> {
  return batched(async (wanted: string[]) => {
    const found = new Map<string, Row>();
    for (const row of await find([...new Set(wanted)])) found.set(row[by], row);
    return wanted.map((one) => found.get(one));
  });
}

export function chunks<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}
