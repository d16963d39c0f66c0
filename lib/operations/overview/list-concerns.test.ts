import { expect, test } from 'vitest';
import { DAY, fromNow } from '@/lib/base/time';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { newGate } from '@/test/support/gate';
import { listConcerns } from './list-concerns';

test('the overview names what needs attention, the urgent first', async () => {
  const { store, issue, ask } = await newGate({ backup: { off: true } });
  const titles = async () => (await listConcerns(store, OPERATOR)).map(({ title }) => title);
  expect(await titles()).toEqual(['No backup has been made', '1 event not yet reviewed']);
  await issue();
  travel(100 * DAY);
  await issue({ expiresAt: fromNow(2 * DAY) });
  for (let count = 0; count < 60; count++) await ask({ key: 'unknown' });
  await store.refusals.flush();
  expect((await titles()).slice(0, 4)).toEqual([
    '60 refusals in the last hour',
    'The data key is 100 days old',
    '1 API key will expire within a week',
    '1 API key went unused for 90 days',
  ]);
});
