import { expect, test } from 'vitest';
import { DAY } from '@/lib/base/time';
import { Keyward } from '@/test/support/keyward';
import { hasProgram, shiftedClock } from '@/test/support/tools';

test.runIf(hasProgram('faketime'))('after a start 400 days ahead, events are found by their real time', async () => {
  const keyward = await new Keyward().holding({ A: 'one' });
  const ahead = await keyward.start([], { env: shiftedClock('+400d') });
  await ahead.ok('PUT', '/clients/app/secrets/EARLY', { value: 'two' });
  await ahead.stop();

  const server = await keyward.start();
  await server.ok('PUT', '/clients/app/secrets/LATE', { value: 'three' });
  async function writtenAround(days) {
    const [from, to] = [days - 1, days + 1].map((offset) => new Date(Date.now() + offset * DAY).toISOString());
    const { items } = await server.ok('GET', `/audit?${new URLSearchParams({ action: 'secret.write', from, to })}`);
    return items.map(({ target }) => target).filter((target) => target !== 'secret:app/A');
  }
  expect([await writtenAround(0), await writtenAround(400)]).toEqual([['secret:app/LATE'], ['secret:app/EARLY']]);
  expect((await keyward.ok(['doctor'])).stdout).toMatch(/warning +Clock +The clock jumped back/);
});
