import { isDeepStrictEqual } from 'node:util';
import { SECOND } from '@/lib/base/time';
import { explainToOperator } from '@/lib/store/db/errors';
import { tell } from '../output';
import type { Fetch, Fetched } from './fetch-secrets';
import { followChanges } from './follow-changes';
import type { Signals } from './forward-signals';
import { checkFit, startProgram, type Ending, type Program, type Running, type Variables } from './start-program';

/** A program that fails within this long of a restart is taken to have failed by its values. */
const TRIAL = 60 * SECOND;
/** Of the sets of values to go back to. Several are needed where a change comes before the last one's trial is over. */
const MOST_KEPT = 5;

interface Watched {
  program: Program;
  fetch: Fetch;
  first: Fetched;
  /** What the program gets of the fetched secrets. */
  select: (secrets: Variables) => Variables;
  signals: Signals;
}

/** A signal that someone sent on purpose is no failure. */
function isFailure(ending: Ending, { stopping, received }: Signals): boolean {
  if (stopping.signal.aborted) return false;
  return typeof ending === 'number' ? ending !== 0 : !received.has(ending) && !/^SIG(TERM|INT|HUP)$/.test(ending);
}

function fits(program: Program, values: Variables): boolean {
  try {
    checkFit(program, values);
    return true;
  } catch (error) {
    tell(`keyward: ${explainToOperator(error)} The program goes on with the values that it has.`);
    return false;
  }
}

/** Restarts the program whenever its values change, until it ends by itself. */
export async function runWatching({ program, fetch, first, select, signals }: Watched): Promise<Ending> {
  const over = new AbortController();
  signals.stopping.signal.addEventListener('abort', () => over.abort());
  const changes = followChanges(fetch, first, over.signal);
  let newest = select(first.secrets);
  /** The last are in use. Those before them are to go back to. */
  let kept = [newest];
  let running: Running = await startProgram(program, newest, signals);
  let startedAt = performance.now();
  const isOnTrial = (): boolean => performance.now() - startedAt < TRIAL;

  /** Never, once the watching is over. */
  async function nextValues(): Promise<{ values: Variables }> {
    for (let change = await changes.next(); !change.done; change = await changes.next()) {
      const values = select(change.value);
      // Values that have failed are not tried again until they change.
      if (isDeepStrictEqual(values, newest)) continue;
      newest = values;
      if (fits(program, values)) return { values };
    }
    return new Promise(() => {});
  }

  async function startAgain(): Promise<void> {
    try {
      running = await startProgram(program, kept.at(-1) as Variables, signals);
      startedAt = performance.now();
    } catch (error) {
      kept.pop();
      if (kept.length === 0) throw error;
      tell(`keyward: ${explainToOperator(error)} Starting it with the values that it had.`);
      await startAgain();
    }
  }

  try {
    for (let next: ReturnType<typeof nextValues> | undefined; ;) {
      const event = await Promise.race([running.ended, (next ??= nextValues())]);
      if (typeof event === 'object') {
        next = undefined;
        if (isDeepStrictEqual(event.values, kept.at(-1))) continue;
        tell('keyward: The secrets have changed. Restarting the program.');
        kept = [...(isOnTrial() ? kept : kept.slice(-1)), event.values];
        if (kept.length > MOST_KEPT) kept.splice(1, 1);
      } else {
        await signals.settled();
        if (kept.length === 1 || !isOnTrial() || !isFailure(event, signals)) return await running.finish();
        kept.pop();
        const how = typeof event === 'number' ? `with status ${event}` : `by ${event}`;
        tell(
          `keyward: The program ended ${how} soon after the change. Starting it again with the values that worked, and still watching.`,
        );
      }
      const ending = await running.stop();
      if (signals.stopping.signal.aborted) return ending;
      await startAgain();
    }
  } finally {
    over.abort();
  }
}
