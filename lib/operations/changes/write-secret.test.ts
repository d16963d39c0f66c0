import { expect, test } from 'vitest';
import { listSecrets } from '@/lib/operations/secrets/list-secrets';
import { searchSecrets } from '@/lib/operations/secrets/search-secrets';
import { OPERATOR } from '@/lib/store/rights/caller';
import { get, put, storeWith } from '@/test/support/store';

const list = (store, query) => listSecrets(store, OPERATOR, { client: 'app', limit: 100, ...query });

test('awkward values come back whole, and letter case tells names apart', async () => {
  const store = await storeWith();
  const values = {
    api_key: 'lower',
    API_KEY: 'UPPER',
    LARGEST: '🔑'.repeat(64 * 1024),
    NUL: 'a\0b',
    EMPTY: '',
    MARK: '\ufeffx \r\n',
  };
  for (const [name, value] of Object.entries(values)) await put(store, name, value);
  for (const [name, value] of Object.entries(values)) expect(await get(store, name)).toBe(value);
});

test('the stored value is the envelope', async () => {
  const [{ value }] = await (await storeWith({ A: 'plain' })).db.sql.all('SELECT value FROM client_secrets');
  expect(JSON.parse(value)).toEqual({
    keyVersion: 1,
    salt: expect.stringMatching(/^.{22}==$/),
    iv: expect.stringMatching(/^.{16}$/),
    data: expect.stringMatching(/^.{28}$/),
  });
});

test('of two edits of the same version, one wins and the other gets a conflict', async () => {
  const store = await storeWith({ A: 'first' });
  const results = await Promise.allSettled(
    ['mine', 'yours'].map((value) => put(store, 'A', value, { expectedVersion: 1 })),
  );
  expect(results.map(({ value, reason }) => value?.version ?? reason.code)).toEqual([2, 'version_conflict']);
  expect([await get(store, 'A'), await get(store, 'A', 1)]).toEqual(['mine', 'first']);
  await expect(put(store, 'A', 'new', { expectedVersion: 0 })).rejects.toThrow('exists already');
});

test('names are listed in byte order, page by page, and a search takes _ and % as text', async () => {
  const names = ['0', 'A-B', 'A.B', 'AB', 'A_B', 'Z', '_', 'a_b', 'axb'];
  const store = await storeWith(Object.fromEntries(names.toReversed().map((name) => [name, ''])));
  const first = await list(store, { limit: 5 });
  const second = await list(store, { limit: 5, cursor: first.nextCursor });
  expect([[...first.items, ...second.items].map(({ name }) => name), second.nextCursor]).toEqual([names, null]);
  expect((await list(store, { search: 'a_B' })).items.map(({ name }) => name)).toEqual(['A_B', 'a_b']);
  expect(await searchSecrets(store, OPERATOR, { search: '%', limit: 10 })).toEqual([]);
  expect(await searchSecrets(store, OPERATOR, { search: 'X', limit: 10 })).toEqual([{ client: 'app', name: 'axb' }]);
});

test('a time keeps its milliseconds and its zone, through Prisma and through plain SQL', async () => {
  const store = await storeWith({ A: '' });
  const time = new Date('2031-05-17T23:59:58.123Z');
  await store.db.transaction(({ orm }) => orm.secret.updateMany({ data: { updatedAt: time } }));
  expect((await list(store)).items[0].updatedAt).toBe(time.toISOString());
  await store.db.transaction(({ sql }) => sql.run('UPDATE secrets SET deleted_at = ?', [time]));
  expect((await store.db.orm.secret.findFirst()).deletedAt).toEqual(time);
});
