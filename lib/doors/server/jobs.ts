import { setMaxListeners } from 'node:events';
import { createBell } from '@/lib/base/async';
import { warningOnce } from '@/lib/store/db/warn-once';
import type { Job } from '@/lib/store/kind';
import { readPause } from '@/lib/store/pause';
import type { Store } from '@/lib/store/store';

/** Runs a job now and after each wait or ring, and outlives its errors. */
async function repeat(
  store: Store,
  { name, every, run, reachesOut, bell = createBell(), idle }: Job<Store>,
  stopping: AbortSignal,
): Promise<void> {
  const quietly = warningOnce(store.log, `The job "${name}" failed. It keeps trying.`, { job: name });
  const runUnlessPaused = async (): Promise<unknown> => !(reachesOut && (await readPause(store.db))) && run(store);
  stopping.addEventListener('abort', bell.ring);
  while (!stopping.aborted) {
    const woken = bell.nextRing();
    const again = (await quietly(runUnlessPaused())) === true;
    const timer = setTimeout(bell.ring, again ? 0 : every);
    await woken;
    clearTimeout(timer);
  }
  await idle?.();
}

/** The one loop for all that is due. Returns the function that stops it. */
export function startJobs(store: Store): () => Promise<void> {
  const stopping = new AbortController();
  const { signal } = stopping;
  // Each job listens to it, and each webhook that is being sent.
  setMaxListeners(0, signal);
  const running = store.kinds.flatMap(({ jobs }) => jobs(store, signal)).map((job) => repeat(store, job, signal));
  return async () => {
    stopping.abort();
    await Promise.all(running);
  };
}
