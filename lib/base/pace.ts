import { afterRounds } from './async';

/** How long all long work together may run before the event loop gets to other requests, in milliseconds. */
const TURN = 10;
/** Between two turns. A key check needs several, and Node accepts only one new connection in each. */
const FREE_ROUNDS = 12;

const waiting: (() => void)[] = [];
let turnEnds: number | undefined;

function beginTurn(): number {
  afterRounds(FREE_ROUNDS, () => void nextTurn());
  return (turnEnds = performance.now() + TURN);
}

async function nextTurn(): Promise<void> {
  turnEnds = undefined;
  if (waiting.length === 0) return;
  for (const ends = beginTurn(); waiting.length > 0 && performance.now() < ends;) {
    waiting.shift()?.();
    // By the next tick, the work that was let go has run as far as it can.
    await new Promise((resolve) => process.nextTick(resolve));
  }
}

/**
 * Long work awaits this between its steps. All of it shares one short turn at a time, so a key
 * check waits no longer behind fifty such requests than behind one. Work that holds the write lock goes first.
 */
export function pace(holdsLock = false): Promise<void> | undefined {
  if (performance.now() < (turnEnds ?? beginTurn())) return undefined;
  return new Promise((resolve) => (holdsLock ? waiting.unshift(resolve) : waiting.push(resolve)));
}
