import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { dialect } from './databases';

/** For each of the five kinds of work. `npm run test:crash` asks for more. */
export const ROUNDS = Math.ceil(Number(process.env.CRASH_ROUNDS ?? 10) / 5);

/** What a round returns if its kill came once the work was done. */
export const AFTER = 'after the end';

export async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/**
 * Calls `round` with a function that kills a process at a random point of the work, which takes about `span` ms. A
 * round returns where its kill landed. The span follows the work's pace, so that about one kill in ten lands after the
 * end, and a round in which the process had ended by itself is run again.
 */
export async function killAtRandom(work, span, round) {
  const fractions = fc.sample(fc.integer({ min: 0, max: 1000 }), { numRuns: 3 * ROUNDS + 10, unbiased: true });
  const landed = {};
  for (let kills = 0, number = 0; kills < ROUNDS; number++) {
    let signal;
    const where = await round(async (victim) => {
      await sleep((span * fractions[number]) / 1000);
      ({ signal } = await victim.stop('SIGKILL'));
    }, number);
    span *= !signal || where === AFTER ? 0.77 : 1.03;
    if (!signal) continue;
    landed[where] = (landed[where] ?? 0) + 1;
    kills++;
  }
  if (process.env.CRASH_ROUNDS) console.log(`${dialect}, ${work}: ${ROUNDS} kills.`, landed);
}
