import { expect, test } from 'vitest';
import { fromNow, HOUR } from '@/lib/base/time';
import { createClient } from '@/lib/operations/clients/create-client';
import { newApiKey } from '@/lib/pure/crypto/api-key';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { newGate } from '@/test/support/gate';
import { identifyKey, listKeys } from './list-keys';
import { revokeKeys } from './revoke-key';

test('keys are found by label in any letter case, by fingerprint, status, tier and client, newest first', async () => {
  const { store, issue } = await newGate();
  await createClient(store, OPERATOR, { name: 'app' });
  const admin = await issue({ label: 'Ärger 100%', tier: 'admin' });
  await issue({ label: 'Expired', expiresAt: fromNow(HOUR) });
  await revokeKeys(store, OPERATOR, { ids: [(await issue({ label: 'Revoked', client: 'app' })).id] });
  travel(2 * HOUR);
  const labels = async (query) =>
    (await listKeys(store, OPERATOR, { limit: 10, ...query })).items.map(({ label }) => label);
  for (const query of [
    { search: 'äRGER' },
    { search: '%' },
    { search: admin.fingerprint },
    { status: 'active' },
    { tier: 'admin' },
  ])
    expect(await labels(query)).toEqual([admin.label]);
  expect([
    await labels({ status: 'expired' }),
    await labels({ status: 'revoked' }),
    await labels({ client: 'app' }),
  ]).toEqual([['Expired'], ['Revoked'], ['Revoked']]);
  expect(await labels({ search: 'arger' })).toEqual([]);
  expect(await labels({ cursor: (await listKeys(store, OPERATOR, { limit: 1 })).nextCursor })).toEqual([
    'Expired',
    admin.label,
  ]);
});

test('a pasted key finds its record, although no part of the key is stored', async () => {
  const { store, issue } = await newGate();
  const { id, key } = await issue();
  expect(await identifyKey(store, OPERATOR, { key: `Bearer ${key}` })).toMatchObject({ id });
  await expect(identifyKey(store, OPERATOR, { key: newApiKey() })).rejects.toMatchObject({ code: 'not_found' });
  expect(JSON.stringify(await store.db.orm.apiKey.findMany())).not.toContain(key.slice(7, 15));
});
