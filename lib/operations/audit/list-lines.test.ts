import { expect, test } from 'vitest';
import { OPERATOR } from '@/lib/store/rights/caller';
import { valuesOf } from '@/test/support/changes';
import { travelToNoon } from '@/test/support/clock';
import { events, get, manySecrets, put, storeWith } from '@/test/support/store';
import { keyCaller } from '@/test/support/users';
import { listLines } from './list-lines';

/** Two programs poll in turn, and then the first turns up at another address. */
async function polled() {
  travelToNoon();
  const store = await storeWith(manySecrets(30));
  const keys = [
    await keyCaller(store, { client: 'app', label: 'one' }),
    await keyCaller(store, { client: 'app', label: 'two' }),
  ];
  const [{ seq: after }] = await events(store);
  for (let round = 0; round < 5; round++) for (const key of keys) await valuesOf(store, 'app', key);
  await get(store, 'S1');
  await valuesOf(store, 'app', { ...keys[0], ip: '192.0.2.9' });
  return { store, keys, lines: (query) => listLines(store, OPERATOR, { after, limit: 50, ...query }) };
}

const shown = ({ items }) => items.map(({ actorName, action, reads, run }) => [actorName, action, reads, run?.count]);

test('a fetch is one line, and so are its repeats from one address, whatever lies between them', async () => {
  const { lines } = await polled();
  expect(shown(await lines())).toEqual([
    ['one', 'secret.export', undefined, 1],
    [null, 'secret.read', undefined, undefined],
    ['two', 'secret.export', undefined, 4],
    ['one', 'secret.export', undefined, 4],
    ['two', 'secret.export', 30, undefined],
    ['one', 'secret.export', 30, undefined],
  ]);
  expect((await lines({ action: 'secret.read' })).items.map(({ reads }) => reads)).toEqual([undefined, 30, 30]);
  expect((await lines({ all: true, limit: 100 })).items).toHaveLength(72);
  expect((await lines({ target: 'secret:app/S1' })).items).toHaveLength(12);
});

test('a fetch with a new version is a line of its own, and starts a new run', async () => {
  const { store, keys, lines } = await polled();
  await put(store, 'S1', 'new');
  for (let left = 3; left > 0; left--) await valuesOf(store, 'app', keys[1]);
  expect(shown(await lines({ actor: `key:${keys[1].id}` })).map((line) => line.slice(2))).toEqual([
    [undefined, 2],
    [1, undefined],
    [undefined, 4],
    [30, undefined],
  ]);
});

test.each([1, 2, 3, 5])('pages of %i lines account for every event once', async (limit) => {
  const { lines } = await polled();
  let count = 0;
  for (let cursor; cursor !== null;) {
    const { items, nextCursor } = await lines({ limit, cursor: cursor && Number(cursor) });
    for (const { reads = 0, run } of items) count += run?.count ?? reads + 1;
    cursor = nextCursor;
  }
  expect(count).toBe(72);
});
