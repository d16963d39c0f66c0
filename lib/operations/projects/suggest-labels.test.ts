import { expect, test } from 'vitest';
import { createClient } from '@/lib/operations/clients/create-client';
import { OPERATOR } from '@/lib/store/rights/caller';
import { newStore } from '@/test/support/store';
import { memberWith, outcomeOf } from '@/test/support/users';
import { confirmLabels, suggestLabels } from './suggest-labels';

test('labels are offered with the grants that they would bring in, and are set only when an admin confirms', async () => {
  const store = await newStore();
  await createClient(store, OPERATOR, { name: 'billing-prod' });
  expect(await suggestLabels(store, OPERATOR)).toEqual([]);
  for (const name of ['billing-dev', 'gateway']) await createClient(store, OPERATOR, { name });
  const member = await memberWith(store, [{ level: 'manage', environment: 'dev' }]);
  const [dev, prod] = await suggestLabels(store, OPERATOR);
  expect([dev, prod]).toEqual([
    { client: 'billing-dev', project: 'billing', environment: 'dev', grants: 1 },
    { client: 'billing-prod', project: 'billing', environment: 'prod', grants: 0 },
  ]);

  expect(await outcomeOf(confirmLabels(store, await member(), { clients: [dev] }))).toBe('forbidden');
  expect(await outcomeOf(confirmLabels(store, OPERATOR, { clients: [prod, { ...dev, client: 'none' }] }))).toBe(
    'not_found',
  );
  await confirmLabels(store, OPERATOR, { clients: [dev] });
  expect(await suggestLabels(store, OPERATOR)).toEqual([prod]);
});
