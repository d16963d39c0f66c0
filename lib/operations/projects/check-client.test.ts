import { expect, test } from 'vitest';
import { createClient } from '@/lib/operations/clients/create-client';
import { updateClient } from '@/lib/operations/clients/update-client';
import { OPERATOR } from '@/lib/store/rights/caller';
import { damage, events, importText, manySecrets, storeWith, tamper } from '@/test/support/store';
import { memberWith, outcomeOf } from '@/test/support/users';
import { checkClient } from './check-client';

async function start() {
  const store = await storeWith({ ...manySecrets(250), BLANK: ' ', OPTIONAL: '' });
  for (const name of ['base', 'staging', 'hidden']) await createClient(store, OPERATOR, { name });
  await importText(store, 'PASSWORD=\nURL=pg://app:${PASSWORD}@db\nREGION=eu', { client: 'base', templates: true });
  await importText(store, 'S1=x\nREGION=x\nNEW=x\nOPTIONAL=', { client: 'staging' });
  await updateClient(store, OPERATOR, { client: 'app', includes: ['base'] });
  const member = await memberWith(
    store,
    ['app', 'staging'].map((client) => ({ level: 'list', client })),
  );
  return { store, check: async (body) => checkClient(store, await member(), { client: 'app', ...body }) };
}

test('with only the right to see names, a check finds what is missing or empty, and reads no value', async () => {
  const { store, check } = await start();
  expect(await check({ names: ['S249', 'REGION'] })).toEqual({
    ok: true,
    checked: 2,
    missing: [],
    empty: [],
    broken: [],
  });
  expect(await check({ names: ['BLANK', 'URL', 'region'], like: 'staging' })).toMatchObject({
    ok: false,
    missing: ['NEW', 'region'],
    empty: ['BLANK', 'OPTIONAL', 'PASSWORD'],
  });
  expect(await check({ like: 'staging', ignore: ['NEW', 'OPTIONAL'] })).toMatchObject({ ok: true, checked: 2 });
  expect(await check({})).toMatchObject({ checked: 255, missing: [], empty: ['BLANK', 'OPTIONAL', 'PASSWORD'] });
  expect(await outcomeOf(check({ like: 'hidden' }))).toBe('not_found');
  expect(await events(store, { action: 'secret.read' })).toEqual([]);
});

test('what would fail every fetch fails the check, expected or not', async () => {
  const { store, check } = await start();
  await tamper(store, 'DELETE FROM secrets WHERE name = ?', ['PASSWORD']);
  await damage(store, 'S200');
  expect(await check({ names: ['S1'], ignore: ['URL'] })).toMatchObject({
    ok: false,
    broken: [
      { name: 'S200', reason: expect.stringContaining('does not decrypt') },
      { name: 'URL', reason: 'The template URL needs PASSWORD, which is missing.' },
    ],
  });
});
