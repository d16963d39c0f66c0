import { expect, test } from 'vitest';
import { createClient } from '@/lib/operations/clients/create-client';
import { updateClient } from '@/lib/operations/clients/update-client';
import { OPERATOR } from '@/lib/store/rights/caller';
import { getAll, put, storeWith } from '@/test/support/store';
import { outcomeOf } from '@/test/support/users';
import { listChanges } from './list-changes';
import { putSecrets } from './put-secrets';

const send = (store, data, more) =>
  putSecrets(store, OPERATOR, { client: 'app', plaintexts: new Map(Object.entries(data)), replace: true, ...more });
const changes = async (store) => (await listChanges(store, OPERATOR, { client: 'app', limit: 9 })).items;

test('a write replaces all secrets and a patch only those that it names, each as one change', async () => {
  const store = await storeWith({ A: '1', B: '2', C: '3' });
  await send(store, { A: '1', B: 'two', D: '4' });
  const { revision } = await send(store, { A: null, E: '', NONE: null }, { replace: false });
  expect(await getAll(store)).toEqual({ B: 'two', D: '4', E: '' });
  expect((await send(store, await getAll(store))).revision).toBe(revision);
  expect((await changes(store)).slice(0, 2)).toMatchObject([
    { revision, added: ['E'], changed: [], deleted: ['A'] },
    { revision: revision - 1, added: ['D'], changed: ['B'], deleted: ['C'] },
  ]);
});

test('reading all, changing one and writing back keeps templates and includes', async () => {
  const store = await storeWith({ PASSWORD: 'old' });
  await createClient(store, OPERATOR, { name: 'shared' });
  await put(store, 'HOST', 'db', { client: 'shared' });
  await updateClient(store, OPERATOR, { client: 'app', includes: ['shared'] });
  await put(store, 'URL', '${PASSWORD}@${HOST}', { template: true });
  await send(store, { ...(await getAll(store)), PASSWORD: 'new' });
  expect((await changes(store))[0]).toMatchObject({ added: [], changed: ['PASSWORD'] });
  expect(await outcomeOf(send(store, { PASSWORD: null }, { replace: false }))).toBe('conflict');
  expect(await getAll(store)).toEqual({ HOST: 'db', PASSWORD: 'new', URL: 'new@db' });
});

test('of writes that expect one revision, one wins, and zero expects no secrets', async () => {
  const store = await storeWith();
  const race = async (expectedRevision) =>
    (
      await Promise.all(
        [1, 2].map((racer) => outcomeOf(send(store, { A: `${expectedRevision}/${racer}` }, { expectedRevision }))),
      )
    ).sort();
  expect([await race(0), await race(2)]).toEqual(Array(2).fill(['allowed', 'version_conflict']));
});
