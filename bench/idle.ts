import { setTimeout as sleep } from 'node:timers/promises';
import { longestWait } from './key-checks';
import { heading, report, reportMemory } from './report';
import type { Seeded } from './seed';
import { startKeyward } from './servers';

/** Long enough for every job of the server to have run. */
const IDLE = 30_000;
const MOST_MEMORY = 170;

export async function measureIdle(seeded: Seeded): Promise<void> {
  heading('An idle server, and its first page');
  const keyward = await startKeyward(seeded);
  await sleep(IDLE);
  reportMemory('Memory when idle', keyward.peakMemory(), MOST_MEMORY);
  const { time, wait } = await longestWait(keyward, async () => {
    const response = await fetch(`${keyward.url}/sign-in`);
    if (!(await response.text()).includes('<h1')) throw new Error(`The first page answered ${response.status}.`);
  });
  reportMemory('Memory after the first page', keyward.peakMemory());
  report('The longest key check during that page, against its time', 'ms', wait, time);
  await keyward.stop();
}
