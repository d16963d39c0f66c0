import { expect, test } from 'vitest';
import { createGroup } from '@/lib/operations/access/change-group';
import { createClient } from '@/lib/operations/clients/create-client';
import { OPERATOR } from '@/lib/store/rights/caller';
import { storeWith } from '@/test/support/store';
import { memberWith, outcomeOf } from '@/test/support/users';
import { listFeaturesInUse } from './features-in-use';
import { searchNamed } from './search-named';

test('users and groups are found in any case, a wildcard is text, and a manager finds none', async () => {
  const store = await storeWith();
  const manager = await memberWith(store, [{ level: 'manage' }], 'one@example.com');
  await createGroup(store, OPERATOR, { name: 'members', members: [] });
  const found = async (text, caller = OPERATOR) =>
    (await searchNamed(store, caller, text, 6)).map(({ kind, name }) => `${kind} ${name}`);
  expect([await found('MEMB'), await found('one@'), await found('%'), await found('memb', await manager())]).toEqual([
    ['User Member', 'Group members'],
    ['User Member'],
    [],
    [],
  ]);
});

test('a feature is in use from its first row, and a member is not told', async () => {
  const store = await storeWith();
  expect(await listFeaturesInUse(store, OPERATOR)).toEqual([]);
  await createClient(store, OPERATOR, { name: 'shop-dev', project: 'shop', environment: 'dev' });
  expect(await listFeaturesInUse(store, OPERATOR)).toEqual(['projects']);
  const manager = await memberWith(store, [{ level: 'manage' }]);
  expect(await outcomeOf(listFeaturesInUse(store, await manager()))).toBe('forbidden');
});
