import { expect, test } from 'vitest';
import { DAY } from '@/lib/base/time';
import { createClient } from '@/lib/operations/clients/create-client';
import { deleteClient } from '@/lib/operations/clients/delete-client';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { getKey } from '@/lib/operations/keys/list-keys';
import { getSecretHistory } from '@/lib/operations/secrets/secret-history';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { events, get, getAll, put, storeWith } from '@/test/support/store';
import { deleteSecret, undeleteSecret } from './delete-secret';
import { purgeExpiredSecrets, purgeSecret, purgeVersion } from './purge-secret';
import { restoreVersion } from './restore-version';

const A = { client: 'app', name: 'A' };

test('a deleted secret can be brought back for 30 days, and is then purged', async () => {
  const store = await storeWith({ A: 'one' });
  await deleteSecret(store, OPERATOR, A);
  await expect(get(store, 'A', 1)).rejects.toMatchObject({ code: 'not_found' });
  expect(await getAll(store)).toEqual({});
  travel(29 * DAY);
  await purgeExpiredSecrets(store);
  await undeleteSecret(store, OPERATOR, A);
  expect(await get(store, 'A')).toBe('one');
  await deleteSecret(store, OPERATOR, A);
  travel(31 * DAY);
  await purgeExpiredSecrets(store);
  expect(await store.db.orm.secretVersion.count()).toBe(0);
});

test('writing a deleted name goes on with its history', async () => {
  const store = await storeWith({ A: 'one' });
  await deleteSecret(store, OPERATOR, A);
  expect(await put(store, 'A', 'two', { expectedVersion: 0 })).toEqual({ name: 'A', version: 2 });
});

test('an old version can be restored or removed, and what is in use cannot be removed', async () => {
  const store = await storeWith({ A: 'one' });
  await put(store, 'A', 'two');
  await restoreVersion(store, OPERATOR, { ...A, version: 1 });
  await purgeVersion(store, OPERATOR, { ...A, version: 1 });
  expect(await get(store, 'A')).toBe('one');
  expect((await getSecretHistory(store, OPERATOR, A)).versions).toMatchObject([
    { version: 3, createdBy: 'operator' },
    { version: 2 },
  ]);
  await expect(purgeVersion(store, OPERATOR, { ...A, version: 3 })).rejects.toMatchObject({ code: 'conflict' });
  await expect(purgeSecret(store, OPERATOR, A)).rejects.toMatchObject({ code: 'not_found' });
});

test('deleting a client revokes its keys, and a new client of that name inherits nothing', async () => {
  const store = await storeWith({ A: 'one', B: 'two' });
  const key = await issueKey(store, OPERATOR, { label: 'App', tier: 'client', client: 'app' });
  await deleteClient(store, OPERATOR, { client: 'app' });
  await createClient(store, OPERATOR, { name: 'app' });
  expect(await getKey(store, OPERATOR, key)).toMatchObject({ status: 'revoked', client: null });
  expect(await store.db.orm.secretVersion.count()).toBe(0);
  expect((await events(store, { action: 'client.delete' }))[0].details).toEqual({ secrets: 2, keys: 1 });
});
