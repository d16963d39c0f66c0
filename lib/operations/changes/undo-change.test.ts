import { expect, test } from 'vitest';
import { verifyChain } from '@/lib/operations/audit/verify-chain';
import { purgeSecret, purgeVersion } from '@/lib/operations/secrets/purge-secret';
import { OPERATOR } from '@/lib/store/caller';
import { change, changesOf, storeOf, template, undo, valuesOf } from '@/test/support/changes';
import { events, get, importText, put, storeWith } from '@/test/support/store';
import { outcomeOf } from '@/test/support/users';

test('a bad import is taken back in one step, as a new change that can be undone too', async () => {
  const store = await storeOf({ app: { A: 'a', URL: template('${A}'), KEPT: 'k' } });
  await importText(store, 'A=bad\nURL=worse\nNEW=1');
  await put(store, 'KEPT', 'later');
  const [bad, before] = [await valuesOf(store, 'app'), await events(store)];

  const plan = { added: [], changed: ['A', 'URL'], deleted: ['NEW'] };
  expect(await undo(store, 'app', 3, true)).toEqual({ revision: 4, ...plan });
  expect(await events(store)).toEqual(before);
  expect(await undo(store, 'app', 3)).toEqual({ revision: 5, ...plan });
  expect(await valuesOf(store, 'app')).toEqual({ A: 'a', URL: 'a', KEPT: 'later' });
  expect((await changesOf(store, 'app'))[0]).toMatchObject({ kind: 'undo', note: 'Undoes revision 3' });
  expect(await get(store, 'A', 2)).toBe('bad');

  await undo(store, 'app', 5);
  expect(await valuesOf(store, 'app')).toEqual(bad);
  expect((await verifyChain(store, OPERATOR)).ok).toBe(true);
});

test('a renaming, a deletion, and a write over a deleted secret are undone', async () => {
  const store = await storeWith({ A: 'a', B: 'b', C: 'c' });
  await change(store, 'app', { delete: ['C'] });
  const { revision } = await change(store, 'app', { rename: { A: 'Z' }, delete: ['B'], set: { C: 'back' } });
  await undo(store, 'app', revision);
  expect(await valuesOf(store, 'app')).toEqual({ A: 'a', B: 'b' });
});

const ref = (name) => ({ client: 'app', name });

test.each([
  ['Changed since then: A', (store) => put(store, 'A', 'later')],
  ['Changed since then: NEW', (store) => change(store, 'app', { delete: ['NEW'] })],
  ['Changed since then: B', (store) => put(store, 'B', 'b')],
  ['Removed for good since then: B', (store) => purgeSecret(store, OPERATOR, ref('B'))],
  ['has been removed for good: A', (store) => purgeVersion(store, OPERATOR, { ...ref('A'), version: 1 })],
  [
    'Changed since then: NEW',
    async (store) => {
      await change(store, 'app', { delete: ['NEW'] });
      await purgeSecret(store, OPERATOR, ref('NEW'));
      await put(store, 'NEW', 'another, at version 1 again');
    },
  ],
])('an undo is refused whole, with “%s”', async (words, meanwhile) => {
  const store = await storeWith({ A: 'a', B: 'b' });
  const { revision } = await change(store, 'app', { set: { A: 'x', NEW: 'x' }, delete: ['B'] });
  await meanwhile(store);
  const before = await valuesOf(store, 'app');
  for (const dryRun of [true, false])
    await expect(undo(store, 'app', revision, dryRun)).rejects.toMatchObject({
      code: 'conflict',
      message: expect.stringContaining(words),
    });
  expect(await valuesOf(store, 'app')).toEqual(before);
});

test('a change is undone once, and a revision that is no change not at all', async () => {
  const store = await storeWith({ A: 'a' });
  const outcomes = await Promise.all(
    [undo(store, 'app', 2), undo(store, 'app', 2), undo(store, 'app', 1)].map(outcomeOf),
  );
  expect(outcomes.sort()).toEqual(['allowed', 'conflict', 'not_found']);
});
