import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { DAY } from '@/lib/base/time';
import { listConcerns } from '@/lib/operations/overview/list-concerns';
import { enter } from '@/lib/store/processes/presence';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { begin, damage, finish, get, newStore, rotate, storeWith } from '@/test/support/store';
import { firstAdmin } from '@/test/support/users';
import { adoptDataKeys } from './adopt-data-keys';
import { destroyDataKey } from './destroy-data-key';
import { getRotation } from './list-rotations';
import { replaceMasterKey } from './replace-master-key';
import { rotateOnSchedule } from './rotate-on-schedule';
import { startRotation } from './start-rotation';
import { rollBackRotation } from './steer-rotation';
import { workOnRotation } from './work-on-rotation';

async function runSchedule(store) {
  for (let round = 0; round < 4; round++) {
    await rotateOnSchedule(store);
    while (await workOnRotation(store));
  }
  return [store.keyring.current, await store.db.orm.rotation.count()];
}

test('a person rotates only after a dry run, and past an unreadable value only on purpose', async () => {
  const store = await storeWith({ A: '1', BAD: '2' });
  const user = { kind: 'user', role: 'admin', name: 'Admin', email: 'admin@example.com', ip: null };
  const start = (skipUnreadable) => startRotation(store, user, { dryRun: false, skipUnreadable, reason: 'routine' });
  await expect(start(true)).rejects.toThrow('dry run first');
  await damage(store, 'BAD');
  await rotate(store, { dryRun: true });
  await expect(start(false)).rejects.toThrow('do not decrypt');
  expect((await start(true)).state).toBe('running');
});

test('the schedule rotates after a clean dry run, and warns instead when it is not clean', async () => {
  const store = await storeWith({ A: '1', BAD: '2' }, { rotateEveryDays: 30 });
  expect(await runSchedule(store)).toEqual([1, 0]);
  travel(31 * DAY);
  expect(await runSchedule(store)).toEqual([2, 2]);
  await damage(store, 'BAD');
  travel(31 * DAY);
  expect(await runSchedule(store)).toEqual([2, 3]);
  expect((await listConcerns(store, OPERATOR))[0]).toMatchObject({
    urgent: true,
    detail: expect.stringContaining('scheduled rotation'),
  });
});

test('keys from the config file are adopted: a newer one becomes current, a clash is refused, a destroyed one stays so', async () => {
  const [one, five, three] = [1, 5, 3].map((version) => ({ version, bytes: randomBytes(32) }));
  const store = await storeWith({ A: '1' }, { encryptionKeys: [one] });
  const adopt = (...keys) => Object.assign(store.config, { encryptionKeys: keys }) && adoptDataKeys(store);
  await adopt(five, one);
  await adopt(three);
  expect([store.keyring.current, await get(store, 'A')]).toEqual([5, '1']);
  await destroyDataKey(store, OPERATOR, one);
  await adopt(one);
  expect(store.keyring.dataKeys.map(({ bytes }) => bytes)).toEqual([null, three.bytes, five.bytes]);
  await expect(adopt({ version: 5, bytes: randomBytes(32) })).rejects.toThrow('v5 other bytes');
});

test('a rotation whose server has died is stalled until another takes it over', async () => {
  const dead = await storeWith({ A: 'a' });
  const other = await newStore({ location: dead.location });
  const leave = await enter(dead, 'server');
  const rotation = await begin(dead);
  await workOnRotation(dead);
  expect(await getRotation(other, OPERATOR, rotation)).toMatchObject({ state: 'running', stalled: false });
  await leave();
  expect(await getRotation(other, OPERATOR, rotation)).toMatchObject({ state: 'running', stalled: true });
  expect(await finish(other, rotation)).toMatchObject({ state: 'done', stalled: false, cancelled: false });
});

test('a dry run that was stopped is cancelled, by hand or by rotate-key, and allows no rotation', async () => {
  const store = await storeWith({ A: 'a' });
  const { caller } = await firstAdmin(store);
  expect(await rollBackRotation(store, caller, await begin(store, { dryRun: true }))).toMatchObject({
    cancelled: true,
  });
  await expect(startRotation(store, caller, { dryRun: false })).rejects.toThrow('Make a dry run first');
  const second = await begin(store, { dryRun: true });
  await replaceMasterKey(store, OPERATOR, { newKey: 'cd'.repeat(32), dryRun: false });
  expect(await getRotation(store, OPERATOR, second)).toMatchObject({ state: 'failed', cancelled: true });
});
