import { expect, test } from 'vitest';
import { change, include, storeOf, template } from '@/test/support/changes';

/** Each includer has a template of a shared part and its own. Only the last also needs `RARE`. */
async function includedBy(count, own) {
  const names = Array.from({ length: count }, (_, at) => `includer${String(at).padStart(3, '0')}`);
  const store = await storeOf({
    shared: { PART: 'p', RARE: 'r' },
    ...Object.fromEntries(names.map((name) => [name, {}])),
  });
  for (const name of names) {
    await include(store, name, ['shared']);
    await change(store, name, {
      set: { OWN: own, URL: template(`\${PART}\${OWN}${name === names.at(-1) ? '${RARE}' : ''}`) },
    });
  }
  return { store, last: names.at(-1) };
}

test('a write checks the templates of all includers, with fewer queries than there are of them', async () => {
  const { store, last } = await includedBy(120, 'own');
  const { transaction } = store.db;
  let queries = 0;
  store.db.transaction = (work) =>
    transaction(({ sql, ...parts }) =>
      work({ ...parts, sql: { ...sql, all: (...query) => (queries++, sql.all(...query)) } }),
    );
  await change(store, 'shared', { set: { PART: 'other' } });
  expect(queries).toBeGreaterThan(0);
  expect(queries).toBeLessThan(60);
  await expect(change(store, 'shared', { delete: ['RARE'] })).rejects.toThrow(last);
});

test('includers whose values are too large to hold together are checked all the same', async () => {
  const { store, last } = await includedBy(70, 'x'.repeat(250_000));
  await change(store, 'shared', { set: { PART: 'other' } });
  await expect(change(store, 'shared', { delete: ['RARE'] })).rejects.toThrow(last);
});
