import { setTimeout as sleep } from 'node:timers/promises';
import { report, timed } from './report';
import type { Keyward } from './servers';

/** Checks one key after another while `work` runs. Returns its time and the longest check, in milliseconds. */
export async function longestWait(
  { url, seeded }: Keyward,
  work: () => Promise<unknown>,
): Promise<{ time: number; wait: number }> {
  const keys = [seeded.adminKey, ...seeded.keys.map(({ key }) => key)];
  const state = { working: true, checks: 0, longest: 0 };
  async function check(): Promise<void> {
    const response = await fetch(`${url}/api/v1/verify`, {
      headers: { 'x-api-key': keys[state.checks++ % keys.length] ?? '' },
    });
    if (!response.ok) throw new Error(`A key check answered ${await response.text()}`);
    await response.text();
  }
  await check();
  const time = timed(work).finally(() => (state.working = false));
  for (; state.working; await sleep(2)) state.longest = Math.max(state.longest, await timed(check));
  return { time: 1000 * (await time), wait: 1000 * state.longest };
}

/** The target is a tenth of the work's own time, or 50 ms if that is more. */
export async function reportWait(keyward: Keyward, what: string, work: () => Promise<unknown>): Promise<void> {
  const { time, wait } = await longestWait(keyward, work);
  const most = Number(Math.max(0.1, 50 / time).toPrecision(2));
  report(`The longest key check during ${what}, against its time`, 'ms', wait, time, { most });
}
