import fc from 'fast-check';
import { expect, test } from 'vitest';
import { verifyChain } from '@/lib/operations/audit/verify-chain';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, changesOf, storeOf, template, undo, valuesOf } from '@/test/support/changes';
import { events, get, importText, put, storeWith, tamper } from '@/test/support/store';
import { outcomeOf } from '@/test/support/users';
import { undeleteSecret } from './delete-secret';
import { purgeSecret, purgeVersion } from './purge-secret';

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

test.each([false, true])(
  'after an undo, Bring back gives the value that the secret was deleted with (from 0.2.0: %s)',
  async (old) => {
    const store = await storeWith({ A: 'real' });
    await change(store, 'app', { delete: ['A'] });
    await importText(store, 'A=imported');
    const names = JSON.stringify({ added: ['A'], changed: [], deleted: [] });
    if (old) await tamper(store, 'UPDATE changes SET names = ? WHERE revision = 4', [names]);
    expect(await undo(store, 'app', 4)).toEqual({ revision: 5, added: [], changed: [], deleted: ['A'] });
    await undo(store, 'app', 5);
    expect(await valuesOf(store, 'app')).toEqual({ A: 'imported' });
    await undo(store, 'app', 6);
    await undeleteSecret(store, OPERATOR, ref('A'));
    expect(await valuesOf(store, 'app')).toEqual({ A: 'real' });
  },
);

test('any run of changes is undone, newest first, through each state that it passed', async () => {
  const name = fc.constantFrom('A', 'B', 'C');
  const step = fc.oneof(
    fc.tuple(name, fc.constantFrom('1', '2', '3')).map(([secret, value]) => ({ set: { [secret]: value } })),
    name.map((secret) => ({ delete: [secret] })),
    fc.tuple(name, name).map(([from, to]) => ({ rename: { [from]: to } })),
  );
  const store = await storeWith({ A: '0' });
  async function walk(steps) {
    const passed = [];
    for (const body of steps) {
      const values = await valuesOf(store, 'app');
      const result = await change(store, 'app', body).catch(() => undefined);
      if (result) passed.unshift([result.revision, values]);
    }
    for (const [revision, values] of passed) {
      await undo(store, 'app', revision);
      expect(await valuesOf(store, 'app')).toEqual(values);
    }
  }
  await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 8 }), walk), { seed: 32, numRuns: 12 });
});
