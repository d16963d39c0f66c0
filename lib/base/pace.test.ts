import { expect, test, vi } from 'vitest';
import { afterTest } from '@/test/support/clean-up';
import { afterRounds } from './async';
import { pace } from './pace';

/** Each step takes 4 ms on a clock of the test's own. Returns who made the steps of each round of the event loop. */
async function roundsOf(workers) {
  let [now, working] = [0, true];
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  afterTest(() => clock.mockRestore());
  const rounds = [[]];
  const nextRound = () => working && (rounds.push([]), setImmediate(nextRound));
  setImmediate(nextRound);
  async function work({ steps, holdsLock }, index) {
    for (let left = steps; left > 0; left--) {
      await pace(holdsLock);
      now += 4;
      rounds.at(-1).push(index);
    }
  }
  const running = [];
  for (const [index, worker] of workers.entries()) {
    running.push(work(worker, index));
    await Promise.resolve();
  }
  await Promise.all(running);
  working = false;
  await new Promise((resolve) => afterRounds(20, resolve));
  return rounds;
}

test('fifty pieces of long work together keep the event loop no longer than one, and take turns', async () => {
  const rounds = await roundsOf(Array(50).fill({ steps: 20 }));
  expect(rounds.flat()).toHaveLength(1000);
  expect(Math.max(...rounds.map((round) => round.length))).toBeLessThanOrEqual(4);
  expect(new Set(rounds.flat().slice(0, 300)).size).toBe(50);
});

test('work that holds the lock does not wait behind the rest', async () => {
  const steps = (await roundsOf([...Array(20).fill({ steps: 20 }), { steps: 20, holdsLock: true }])).flat();
  expect(steps.lastIndexOf(20)).toBeLessThan(60);
});
