import { expect, test } from 'vitest';
import { write } from '@/lib/store/write';
import { newStore } from '@/test/support/store';
import { sealedSettings } from './sealed-settings';

const sealed = sealedSettings(
  'upstream',
  ({ name }) => `The upstream ${name}`,
  (settings, row) => settings.name === row.name,
);

async function withRow() {
  const store = await newStore();
  const envelope = sealed.seal(store.keyring, 'id', { name: 'api', edit: 0 });
  const data = { id: 'id', name: 'api', clientId: 'none', createdAt: new Date(), ...envelope };
  return { store, row: await write(store, ({ orm }) => orm.upstream.create({ data })) };
}

test('a write from a row that has changed since it was read fails, and changes nothing', async () => {
  const { store, row } = await withRow();
  const edit = (from, number) =>
    write(store, (tx) => sealed.update(tx, from, { name: 'api', edit: number }, { clientId: `c${number}` }));
  const newer = await edit(row, 1);
  await expect(edit(row, 2)).rejects.toMatchObject({ code: 'conflict' });
  expect(await store.db.orm.upstream.findFirst()).toEqual(newer);
  expect(sealed.plaintext(store.keyring, await edit(newer, 3)).edit).toBe(3);
});

test('settings open in no other row, and not beside columns that were changed', async () => {
  const { store, row } = await withRow();
  expect(() => sealed.plaintext(store.keyring, { ...row, id: 'other' })).toThrow('does not decrypt');
  expect(() => sealed.plaintext(store.keyring, { ...row, name: 'other' })).toThrow('not by Keyward');
  expect(sealed.plaintextOrNone(store.keyring, { ...row, name: 'other' })).toBeUndefined();
});
