import { setTimeout as sleep } from 'node:timers/promises';
import { ignore } from '@/lib/base/async';
import { SECOND } from '@/lib/base/time';
import { explainToOperator } from '@/lib/store/db/errors';
import { tell } from '../output';
import { type Fetch, type Fetched, isDenial } from './fetch-secrets';

const WAIT_SECONDS = 50;
/** Between two questions. A server that is stopping answers at once, and each refusal is an event. */
const PAUSE = { least: SECOND, outage: 8 * SECOND, denial: 30 * SECOND };

/** Yields the secrets each time that the server has others. It outlasts every failure, and ends at the signal. */
export async function* followChanges(fetch: Fetch, has: Fetched, signal: AbortSignal): AsyncGenerator<Fetched, void> {
  let trouble: { message: string; pause: number } | undefined;
  while (!signal.aborted) {
    const asked = performance.now();
    try {
      // After trouble it does not wait, so that it can say at once that all is well.
      const query = { wait: trouble ? 0 : WAIT_SECONDS };
      const fetched = await fetch({ has, query, signal, seconds: WAIT_SECONDS + 25 });
      if (signal.aborted as boolean) return;
      if (trouble) tell('keyward: The server answers again.');
      trouble = undefined;
      if (fetched !== has) yield (has = fetched);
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
