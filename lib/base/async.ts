/** Returns a function that runs the work given to it one piece at a time, in order. */
export function oneAtATime(): <T>(work: () => Promise<T>) => Promise<T> {
  let last: Promise<unknown> = Promise.resolve();
  return (work) => {
    const result = last.then(work);
    last = result.then(ignore, ignore);
    return result;
  };
}

export function ignore(): void {}

interface Waiter<In, Out> {
  input: In;
  resolve: (output: Out) => void;
  reject: (error: unknown) => void;
}

/**
 * Serves calls that arrive together with one call of `run`, whose results are in the order of its inputs. A call never
 * joins a batch that has started, so its result is never older than the call.
 */
export function batched<In, Out>(run: (inputs: In[]) => Promise<Out[]>, most = 256): (input: In) => Promise<Out> {
  const waiting: Waiter<In, Out>[] = [];
  let scheduled = false;

  async function drain(): Promise<void> {
    const batch = waiting.splice(0, most);
    try {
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
    setImmediate(() => void drain());
  }

  return (input) =>
    new Promise((resolve, reject) => {
      waiting.push({ input, resolve, reject });
      schedule();
    });
}

export function chunks<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}
