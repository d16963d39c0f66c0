import { expect, test } from 'vitest';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, include, storeOf, template, valuesOf } from '@/test/support/changes';
import { damage, events } from '@/test/support/store';
import { memberWith, outcomeOf } from '@/test/support/users';
import { createEnvironment } from './create-environment';

async function shop() {
  const store = await storeOf({ mail: { PASS: 'p' }, 'shop-prod': { USER: 'u' } });
  await include(store, 'shop-prod', ['mail']);
  await change(store, 'shop-prod', { set: { URL: template('${USER}:${PASS}') } });
  return store;
}
const create = (store, more, caller = OPERATOR) =>
  createEnvironment(store, caller, { project: 'shop', environment: 'dev', from: 'shop-prod', ...more });

test.each([
  [{}, { PASS: '', URL: '', USER: '' }],
  [{ includes: true }, { PASS: 'new', URL: '', USER: '' }],
  [
    { templates: true, includes: true },
    { PASS: 'new', URL: ':new', USER: '' },
  ],
  [{ values: true }, { PASS: 'p', URL: 'u:p', USER: 'u' }],
  [
    { values: true, includes: true },
    { PASS: 'new', URL: 'u:new', USER: 'u' },
  ],
])('a new environment with %j has the names of the other', async (choices, values) => {
  const store = await shop();
  expect(await create(store, choices)).toMatchObject({ name: 'shop-dev', project: 'shop', environment: 'dev' });
  expect((await events(store, { action: 'secret.read' })).length > 0).toBe(
    Boolean(choices.values ?? choices.templates),
  );
  await change(store, 'mail', { set: { PASS: 'new' } });
  expect(await valuesOf(store, 'shop-dev')).toEqual(values);
});

test('it gives no value and no include that its maker may not have', async () => {
  const store = await shop();
  const member = await memberWith(store, [
    { level: 'manage', environment: 'dev' },
    { level: 'list', project: 'shop' },
  ]);
  const outcomes = [];
  for (const more of [{ values: true }, { templates: true }, { includes: true }, { environment: 'qa' }, {}, {}])
    outcomes.push(await outcomeOf(create(store, more, await member())));
  expect(outcomes).toEqual(['forbidden', 'forbidden', 'not_found', 'forbidden', 'allowed', 'conflict']);
});

test('if a value cannot be copied, no client is left behind', async () => {
  const store = await shop();
  await damage(store, 'USER');
  expect(await outcomeOf(create(store, { values: true }))).toBe('does_not_decrypt');
  expect(await store.db.orm.client.count()).toBe(2);
});
