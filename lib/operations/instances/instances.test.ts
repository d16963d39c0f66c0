import { expect, test } from 'vitest';
import { DAY, MINUTE, SECOND } from '@/lib/base/time';
import { listHolders, summarizeHolders } from '@/lib/operations/holders/list-holders';
import { listConcerns } from '@/lib/operations/overview/list-concerns';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, include, storeOf, undo } from '@/test/support/changes';
import { replaceKeys } from '@/test/support/checklists';
import { travel } from '@/test/support/clock';
import { startInstance } from '@/test/support/instances';
import { events } from '@/test/support/store';
import { firstAdmin, keyCaller } from '@/test/support/users';
import { forgetInstances } from './instance-row';
import { listInstances } from './list-instances';
import { storeSignsOfLife } from './report-instance';

const listed = async (store, client = 'app') =>
  Object.fromEntries(
    (await listInstances(store, OPERATOR, { client, limit: 99 })).items.map(({ host, current, state, lacks }) => [
      host,
      `${state} ${current ? 'current' : `lacks ${lacks}`}`,
    ]),
  );
const holderOf = async (store, name, client = 'app') =>
  (await listHolders(store, OPERATOR, { client, name, limit: 9 })).items[0];

async function withReplicas(count) {
  const store = await storeOf({ app: { A: 'a1', B: 'b1' }, shared: { C: 'c1' } });
  await include(store, 'app', ['shared']);
  const key = await keyCaller(store, { client: 'app' });
  const replicas = [];
  while (replicas.length < count) replicas.push(await startInstance(store, key, `web${replicas.length}`));
  return { store, key, replicas };
}

test('a key is current only when all its running instances are, and for each secret by its value', async () => {
  const {
    store,
    replicas: [one, other],
  } = await withReplicas(2);
  await change(store, 'app', { set: { A: 'a2' } });
  await change(store, 'shared', { set: { C: 'c2' } });
  await one.restart();
  expect(await listed(store)).toEqual({ web0: 'running current', web1: 'running lacks A,C' });
  expect([await holderOf(store, 'A'), await holderOf(store, 'B'), await holderOf(store, 'C', 'shared')]).toMatchObject([
    { version: 2, current: false, running: 2, behind: 1 },
    { current: true, behind: 0 },
    { current: false, behind: 1 },
  ]);
  await other.report({ ended: true });
  expect(await holderOf(store, 'A')).toMatchObject({ current: true, running: 1 });
});

test('a typo and its undo leave nothing behind, also after rotate-key, and unknown values are not current', async () => {
  const { store, key } = await withReplicas(1);
  await undo(store, 'app', (await change(store, 'app', { set: { A: 'typo' } })).revision);
  await replaceKeys(store);
  await forgetInstances(store);
  await (await startInstance(store, key, 'odd')).report({ tag: '0'.repeat(32) });
  expect(await listed(store)).toEqual({ web0: 'running current', odd: 'running lacks undefined' });
});

test('an instance is silent after 10 minutes and forgotten after a day, and no report is an event', async () => {
  const {
    store,
    replicas: [one],
  } = await withReplicas(2);
  await change(store, 'app', { set: { A: 'a2' } });
  await one.restart();
  const before = (await events(store)).length;
  for (let left = 3; left > 0; left--) {
    travel(4 * MINUTE);
    await one.report();
    await storeSignsOfLife(store);
  }
  expect([await listed(store), (await events(store)).length]).toEqual([
    { web0: 'running current', web1: 'silent lacks A' },
    before,
  ]);
  expect(await summarizeHolders(store, OPERATOR, { client: 'app', name: 'A' })).toMatchObject({
    shown: [{ current: true, running: 1 }],
    instancesBehind: { running: 0, silent: 1 },
  });
  travel(DAY - 5 * MINUTE);
  await forgetInstances(store);
  expect([
    Object.keys(await listed(store)),
    await store.db.orm.instance.count(),
    await store.db.orm.snapshot.count(),
  ]).toEqual([['web0'], 1, 1]);
});

test('one restarts first, and once that has held a quarter at a time, also when all ask at once', async () => {
  const { store, replicas } = await withReplicas(8);
  await change(store, 'app', { set: { A: 'a2' } });
  const allowed = async (some) => {
    const turns = await Promise.all(some.map(({ ask }) => ask()));
    return some.filter((_, at) => turns[at] === 'go');
  };
  const [first, ...others] = await allowed(replicas);
  const rest = replicas.filter((one) => one !== first);
  await first.restart({ inTurn: true });
  expect([others, await allowed(rest)]).toEqual([[], []]);
  await first.report();
  expect(await allowed(rest)).toHaveLength(2);
});

test('a failure halts the others until the values change, and a turn that is never ended runs out', async () => {
  const {
    store,
    replicas: [first, second, third],
  } = await withReplicas(3);
  await change(store, 'app', { set: { A: 'bad' } });
  await first.ask();
  await first.report({ failedTag: (await first.fetch()).tag });
  expect(await second.ask()).toBe('halted');
  expect(await listConcerns(store, OPERATOR)).toContainEqual(
    expect.objectContaining({ title: 'A program of app has failed on its new values' }),
  );
  await change(store, 'app', { set: { A: 'good' } });
  expect([await second.ask(), await third.ask()]).toEqual(['go', 'wait']);
  travel(31 * SECOND);
  expect(await third.ask()).toBe('go');
});

test('a person’s program that fails holds up no server', async () => {
  const {
    store,
    replicas: [server],
  } = await withReplicas(1);
  const laptop = await startInstance(store, (await firstAdmin(store)).caller, 'laptop');
  await change(store, 'app', { set: { A: 'a2' } });
  await laptop.report({ failedTag: (await laptop.fetch()).tag });
  expect(await server.ask()).toBe('go');
});
