import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { ignore } from '@/lib/base/async';
import { SECOND } from '@/lib/base/time';
import { explainToOperator } from '@/lib/store/db/errors';
import { tell } from '../output';
import { isDenial, type Fetch, type Fetched } from './fetch-secrets';
import { checkFit, type Program, type Running, type Variables } from './start-program';
import { stopProgram } from './stop-program';

const WAIT_SECONDS = 50;
/** Between two questions. A server that is stopping answers at once, and each refusal is an event. */
const PAUSE = { least: SECOND, outage: 8 * SECOND, denial: 30 * SECOND };

/** Yields the secrets each time that the server has others. It outlasts every failure, and ends at the signal. */
async function* changes(fetch: Fetch, has: Fetched, signal: AbortSignal): AsyncGenerator<Variables> {
  let trouble: { message: string; pause: number } | undefined;
  while (!signal.aborted) {
    const asked = performance.now();
    try {
      // After trouble it does not wait, so that it can say at once that all is well.
      const query = { wait: has.tag && !trouble ? WAIT_SECONDS : undefined };
      const fetched = await fetch({ has, query, signal, seconds: WAIT_SECONDS + 25 });
      if (trouble) tell('keyward: The server answers again.');
      trouble = undefined;
      if (fetched !== has) yield (has = fetched).secrets;
    } catch (error) {
      if (signal.aborted as boolean) return;
      const message = explainToOperator(error);
      if (message !== trouble?.message) tell(`keyward: ${message} The program goes on with the values that it has.`);
      const pause = Math.min(2 * (trouble?.pause ?? PAUSE.least / 2), isDenial(error) ? PAUSE.denial : PAUSE.outage);
      trouble = { message, pause };
    }
    // Spread out, so that a fleet does not come back in one moment.
    const pause = trouble ? trouble.pause * (0.5 + Math.random() / 2) : asked + PAUSE.least - performance.now();
    await sleep(Math.max(0, pause), undefined, { signal }).catch(ignore);
  }
}

interface Watched {
  program: Program;
  fetch: Fetch;
  first: Fetched;
  /** What the program gets of the fetched secrets. */
  select: (secrets: Variables) => Variables;
  start: (secrets: Variables) => Promise<Running>;
  /** Aborted when the user has asked the program to end. */
  ending: AbortController;
}

/** Restarts the program whenever its values change, until it ends by itself. Returns its status. */
export async function runWatching({ program, fetch, first, select, start, ending }: Watched): Promise<number> {
  let values = select(first.secrets);
  let running = await start(values);
  let restarting = false;
  const endWith = ({ ended }: Running): unknown => ended.then(() => restarting || ending.abort());
  endWith(running);
  try {
    for await (const secrets of changes(fetch, first, ending.signal)) {
      const next = select(secrets);
      if (ending.signal.aborted || isDeepStrictEqual(next, values)) continue;
      try {
        checkFit(program, next);
      } catch (error) {
        tell(`keyward: ${explainToOperator(error)} The program goes on with the values that it has.`);
        continue;
      }
      tell('keyward: The secrets have changed. Restarting the program.');
      restarting = true;
      await stopProgram(running.child);
      await running.ended;
      running.removeFiles();
      if (ending.signal.aborted as boolean) break;
      try {
        running = await start(next);
        values = next;
      } catch (error) {
        tell(`keyward: ${explainToOperator(error)} Starting it with the values that it had.`);
        running = await start(values);
      }
      restarting = false;
      endWith(running);
    }
    return await running.ended;
  } finally {
    running.removeFiles();
  }
}
