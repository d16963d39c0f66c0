import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect } from 'vitest';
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

const NODE_OPTIONS = `--require ${JSON.stringify(path.resolve('test/support/kill-at-point.cjs'))}`;

/**
 * Runs a round for each named point. It gets the variables with which its process dies there, and must return the
 * place that `points` gives, which it works out from what the kill has left.
 */
export async function killAtPoints(points, round) {
  for (const [point, place] of Object.entries(points)) {
    let died;
    async function kill(victim) {
      await expect
        .poll(() => victim.stderr, { message: `The point "${point}" was not hit.` })
        .toContain(`Killed at ${point}.`);
      ({ signal: died } = await victim.stop('SIGKILL'));
    }
    const landed = await round(kill, point, { NODE_OPTIONS, KILL_AT_POINT: point });
    expect([died, landed], point).toEqual(['SIGKILL', place]);
  }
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
