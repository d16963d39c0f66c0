import { expect, test } from 'vitest';
import { ago, MINUTE } from '@/lib/base/time';
import { write } from '@/lib/store/write';
import { afterTest } from '@/test/support/clean-up';
import { newStore, tamper } from '@/test/support/store';
import { claim, endLease, holds, leaseOn } from './lease';
import { enter } from './presence';

const agree = async () => true;
const stillHolds = (store, lease) => write(store, (tx) => holds(tx, lease));

async function twoServers() {
  const one = await newStore();
  const other = await newStore({ location: one.location });
  const leaveOne = await enter(one, 'server');
  afterTest(await enter(other, 'server'));
  afterTest(leaveOne);
  return { one, other, leaveOne };
}

test('of two servers that claim at once one gets the lease, and it keeps the same token', async () => {
  const { one, other } = await twoServers();
  const claimBoth = () => Promise.all([one, other].map(async (store) => (await claim(store, 'work', agree))?.token));
  const tokens = await claimBoth();
  expect(tokens.filter(Boolean)).toHaveLength(1);
  expect(await claimBoth()).toEqual(tokens);
  expect(await claim(one, 'other work', async () => false)).toBeUndefined();
});

test('a worker that was taken for dead writes no more, even once its process has the work again', async () => {
  const { one, other, leaveOne } = await twoServers();
  const first = await claim(one, 'work', agree);
  await leaveOne();
  const second = await claim(other, 'work', agree);
  expect([await stillHolds(one, first), await stillHolds(other, second)]).toEqual([false, true]);
  await write(other, (tx) => endLease(tx, 'work'));
  const third = await claim(one, 'work', agree);
  expect([await stillHolds(one, first), await stillHolds(other, second), await stillHolds(one, third)]).toEqual([
    false,
    false,
    true,
  ]);
});

test('with patience, a lease of a live process is free once it has not been renewed for so long', async () => {
  const { one, other } = await twoServers();
  const lease = await claim(one, 'work', agree);
  await tamper(one, 'UPDATE leases SET renewed_at = ?', [ago(2 * MINUTE)]);
  expect(await leaseOn(other, other.db, 'work', MINUTE)).toBeUndefined();
  expect(await leaseOn(other, other.db, 'work')).toMatchObject({ token: lease.token });
  await stillHolds(one, lease);
  expect(await leaseOn(other, other.db, 'work', MINUTE)).toMatchObject({ token: lease.token });
});
