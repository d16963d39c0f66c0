import { isDeepStrictEqual } from 'node:util';
import { SECOND } from '@/lib/base/time';
import { explainToOperator } from '@/lib/store/db/errors';
import { tell } from '../output';
import type { Fetch, Fetched } from './fetch-secrets';
import { followChanges } from './follow-changes';
import type { Signals } from './forward-signals';
import type { Reporter } from './reporter';
import { checkFit, type Ending, type Program, type Running, startProgram, type Variables } from './start-program';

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
  reporter: Reporter;
}

/** What the program gets, and from which export. */
type Given = Pick<Fetched, 'tag' | 'revision'> & { values: Variables };

const isSame = (one: Given, other: Given | undefined): boolean => isDeepStrictEqual(one.values, other?.values);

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

/** Restarts the program in its turn whenever its values change, until it ends by itself. */
export async function runWatching({ program, fetch, first, select, signals, reporter }: Watched): Promise<Ending> {
  const over = new AbortController();
  signals.stopping.signal.addEventListener('abort', () => over.abort());
  const changes = followChanges(fetch, first, over.signal);
  const givenBy = ({ secrets, tag, revision }: Fetched): Given => ({ values: select(secrets), tag, revision });
  /** The last are in use. Those before them are to go back to. */
  let kept = [givenBy(first)];
  const inUse = (): Given => kept.at(-1) as Given;
  /** These are not tried again until they change. */
  let failed: Given | undefined;
  let running: Running = await startProgram(program, inUse().values, signals);
  reporter.started(inUse());
  let startedAt = performance.now();
  const isOnTrial = (): boolean => performance.now() - startedAt < TRIAL;

  /** Whether the program is to be restarted with these. If not, the server learns why. */
  function isWanted(given: Given): boolean {
    failed = isSame(given, failed) ? given : undefined;
    const isInUse = isSame(given, inUse());
    if (isInUse) inUse().tag = given.tag;
    else if (!failed && fits(program, given.values)) return true;
    reporter.staysOn(inUse(), failed);
    return false;
  }

  let change: ReturnType<typeof changes.next> | undefined;
  /** While it waits for its turn, newer values take the place of these. Never, once the watching is over. */
  async function nextValues(): Promise<Given> {
    for (let turn: Promise<Given>[] = []; ;) {
      const event = await Promise.race([(change ??= changes.next()), ...turn]);
      if ('values' in event) return event;
      if (event.done) return new Promise(() => {});
      change = undefined;
      const given = givenBy(event.value);
      turn = isWanted(given) ? [reporter.turnFor(given).then(() => given)] : [];
    }
  }

  async function startAgain(): Promise<void> {
    try {
      running = await startProgram(program, inUse().values, signals);
      startedAt = performance.now();
      reporter.started(inUse(), failed);
    } catch (error) {
      failed = kept.pop();
      if (kept.length === 0) throw error;
      tell(`keyward: ${explainToOperator(error)} Starting it with the values that it had.`);
      await startAgain();
    }
  }

  try {
    for (let next: Promise<Given> | undefined; ;) {
      const event = await Promise.race([running.ended, (next ??= nextValues())]);
      if (typeof event === 'object') {
        next = undefined;
        // It may have gone back to just these while it waited.
        if (!isWanted(event)) continue;
        tell('keyward: The secrets have changed. Restarting the program.');
        kept = [...(isOnTrial() ? kept : kept.slice(-1)), event];
        if (kept.length > MOST_KEPT) kept.splice(1, 1);
      } else {
        await signals.settled();
        if (kept.length === 1 || !isOnTrial() || !isFailure(event, signals)) return await running.finish();
        failed = kept.pop();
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
