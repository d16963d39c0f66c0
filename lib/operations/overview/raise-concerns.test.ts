import { expect, test } from 'vitest';
import { DAY, fromNow, HOUR } from '@/lib/base/time';
import { setDue } from '@/lib/operations/due/set-due';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { events, newStore, storeWith } from '@/test/support/store';
import { keyCaller } from '@/test/support/users';
import { raiseConcerns } from './raise-concerns';

test('each new concern becomes an event once, whichever server sees it', async () => {
  const backup = { off: true };
  const store = await storeWith({ A: 'a' }, { backup });
  const other = await newStore({ location: store.location, backup });
  let told = 0;
  async function news() {
    await Promise.all([raiseConcerns(store), raiseConcerns(other)]);
    const all = (await events(store, { action: 'concern.raise' })).reverse();
    return all
      .slice(told, (told = all.length))
      .map(({ targetName, details }) => `${targetName}: ${details.detail.split('.')[0]}`);
  }
  expect(await news()).toEqual([]);
  await keyCaller(store, { label: 'First', expiresAt: fromNow(5 * DAY) });
  expect(await news()).toEqual(['1 API key will expire within a week: First']);
  await keyCaller(store, { label: 'Second', expiresAt: fromNow(6 * DAY) });
  expect(await news()).toEqual(['2 API keys will expire within a week: New: Second']);

  await setDue(store, OPERATOR, { client: 'app', name: 'A', changeBy: fromNow(DAY) });
  expect(await news()).toEqual([expect.stringContaining('1 secret is due soon: A in app is due on')]);
  travel(2 * DAY);
  expect(await news()).toEqual([
    expect.stringContaining('1 secret is overdue'),
    expect.stringContaining('No backup has been made'),
  ]);
  travel(2 * HOUR);
  expect(await news()).toEqual([]);
  expect(await store.db.orm.raisedConcern.count()).toBe(4);
});
