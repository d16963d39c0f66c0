import { expect, test } from 'vitest';
import { events, getAll, importText, manySecrets, storeWith } from '@/test/support/store';

test('a dry run gives the result of the import and stores nothing', async () => {
  const store = await storeWith({ SAME: '1', OTHER: '1', ABSENT: '1' });
  const text = 'SAME=1\nOTHER=2\nNEW=a#b\n';
  const preview = await importText(store, text, { dryRun: true });
  expect(preview).toEqual({
    added: ['NEW'],
    changed: ['OTHER'],
    unchanged: ['SAME'],
    comparedWith: 2,
    warnings: [{ name: 'NEW', line: 3, message: expect.stringContaining('#') }],
  });
  expect(await getAll(store)).toEqual({ SAME: '1', OTHER: '1', ABSENT: '1' });
  expect(await importText(store, text)).toEqual(preview);
  expect(await getAll(store)).toEqual({ SAME: '1', OTHER: '2', ABSENT: '1', NEW: 'a#b' });
  expect(await events(store, { target: 'secret:app/SAME', action: 'secret.write' })).toHaveLength(1);
});

test('one bad line refuses the whole import', async () => {
  const store = await storeWith({ A: 'old' });
  await expect(importText(store, 'A=new\nB=new\nbroken\n')).rejects.toThrow('line 3');
  expect(await getAll(store)).toEqual({ A: 'old' });
});

test('imports at the limits of number and of size are stored whole', async () => {
  const many = manySecrets(10_000);
  const large = Object.fromEntries(
    Array.from({ length: 39 }, (_, index) => [`L${index}`, String(index % 10).repeat(256 * 1024)]),
  );
  const store = await storeWith(many);
  await importText(store, JSON.stringify(large));
  expect(await getAll(store)).toEqual({ ...many, ...large });
});
