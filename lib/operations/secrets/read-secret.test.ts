import { expect, test } from 'vitest';
import { DAY, MINUTE } from '@/lib/base/time';
import { createClient } from '@/lib/operations/clients/create-client';
import { OPERATOR } from '@/lib/store/rights/caller';
import { begin, damage, events, get, getAll, newStore, put, storeWith } from '@/test/support/store';
import { keyCaller } from '@/test/support/users';
import { listSecrets } from './list-secrets';
import { readSecretPlaintext } from './read-secret';

const readAs = (store, caller, client = 'app') => readSecretPlaintext(store, caller, { client, name: 'A' });

test('each of many reads at once is on record by the time it is answered', async () => {
  const store = await storeWith({ A: 'one' });
  await Promise.all(Array.from({ length: 50 }, () => get(store, 'A')));
  expect(await events(store, { action: 'secret.read', target: 'secret:app/A' })).toHaveLength(50);
});

test('a client key reads its own client, and cannot tell whether another exists', async () => {
  const store = await storeWith({ A: 'one' });
  await createClient(store, OPERATOR, { name: 'other' });
  const key = await keyCaller(store, { client: 'app' });
  expect((await readAs(store, key)).value).toBe('one');
  const unbound = await keyCaller(store);
  const refusals = await Promise.all(
    [readAs(store, key, 'other'), readAs(store, key, 'missing'), readAs(store, unbound)].map((read) =>
      read.catch(({ code, message }) => `${code} ${message}`),
    ),
  );
  expect([...new Set(refusals)]).toEqual([expect.stringMatching(/^forbidden/)]);
  expect(await events(store, { outcome: 'refused' })).toHaveLength(3);
});

test('a user gets a value only as an admin who signed in within 15 minutes', async () => {
  const store = await storeWith({ A: 'one' });
  const user = (role, age) => ({
    kind: 'user',
    id: 'u',
    email: 'a@example.com',
    name: 'A',
    role,
    authenticatedAt: new Date(Date.now() - age),
    ip: null,
  });
  expect((await readAs(store, user('admin', 14 * MINUTE))).value).toBe('one');
  await expect(readAs(store, user('admin', DAY))).rejects.toMatchObject({ code: 'reauthentication_required' });
  await expect(readAs(store, user('auditor', 0))).rejects.toMatchObject({ code: 'forbidden' });
});

test('one value that does not decrypt is marked, fails its own read and any export, and spares the rest', async () => {
  const store = await storeWith({ BAD: 'one', GOOD: 'two' });
  await damage(store, 'BAD');
  expect(
    (await listSecrets(store, OPERATOR, { client: 'app', limit: 10 })).items.map(({ readable }) => readable),
  ).toEqual([false, true]);
  await expect(get(store, 'BAD')).rejects.toMatchObject({ code: 'does_not_decrypt' });
  await expect(getAll(store)).rejects.toThrow('app/BAD does not decrypt');
  expect(await get(store, 'GOOD')).toBe('two');
  await put(store, 'BAD', 'mended');
  expect(await getAll(store)).toEqual({ BAD: 'mended', GOOD: 'two' });
  expect(
    (await events(store, { action: 'secret.export' })).map(({ outcome, details }) => [outcome, details.names]),
  ).toEqual([
    ['success', ['BAD', 'GOOD']],
    ['failed', undefined],
  ]);
});

test('a value under a retired key is re-encrypted when it is read, also by a server that has not seen the new key', async () => {
  const store = await storeWith({ A: 'one', B: 'two' });
  const other = await newStore({ location: store.location });
  await begin(store);
  expect(await readAs(other, OPERATOR)).toEqual({ name: 'A', value: 'one', version: 1, keyVersion: 2 });
  expect(
    (await store.db.orm.secretVersion.findMany({ orderBy: { name: 'asc' } })).map(
      ({ value }) => JSON.parse(value).keyVersion,
    ),
  ).toEqual([2, 1]);
});
