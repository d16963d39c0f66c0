import fs from 'node:fs';
import { expect, test } from 'vitest';
import { fromNow, HOUR, MINUTE } from '@/lib/base/time';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { newGate } from '@/test/support/gate';
import { events } from '@/test/support/store';
import { bootstrapAdminKey, recoverAdminKey } from './admin-key';
import { reissueKey } from './reissue-key';
import { revokeKeys } from './revoke-key';
import { updateKey } from './update-key';

const revoke = (store, keys, evenLastAdminKey = false) =>
  revokeKeys(store, OPERATOR, { ids: keys.map(({ id }) => id), evenLastAdminKey });

test('a revoked key is refused on the next request, for good', async () => {
  const { store, issue, ask } = await newGate();
  const key = await issue();
  expect(await ask(key)).toBe('accepted');
  const first = await revoke(store, [key]);
  expect(await ask(key)).toBe('key_revoked');
  expect(await revoke(store, [key])).toEqual(first);
  await expect(updateKey(store, OPERATOR, { id: key.id, expiresAt: null })).rejects.toMatchObject({ code: 'conflict' });
  await expect(reissueKey(store, OPERATOR, { id: key.id, graceSeconds: 0 })).rejects.toMatchObject({
    code: 'conflict',
  });
});

test('several keys are revoked all or none', async () => {
  const { store, issue, ask } = await newGate();
  const keys = [await issue(), await issue()];
  await expect(revoke(store, [...keys, { id: 'missing' }])).rejects.toMatchObject({ code: 'not_found' });
  expect(await ask(keys[0])).toBe('accepted');
  await revoke(store, keys);
  expect(await Promise.all(keys.map((key) => ask(key)))).toEqual(['key_revoked', 'key_revoked']);
});

test('a reissued key has the same settings, and the old one lives for its grace period', async () => {
  const { store, issue, ask } = await newGate();
  const old = await issue({ allowedModels: ['a', '*'], rateLimitOverride: 9, expiresAt: fromNow(HOUR) });
  const fresh = await reissueKey(store, OPERATOR, { id: old.id, graceSeconds: 60 });
  expect(fresh).toMatchObject({
    label: old.label,
    allowedModels: old.allowedModels,
    rateLimitOverride: 9,
    expiresAt: old.expiresAt,
  });
  expect(await ask(old)).toBe('accepted');
  travel(MINUTE);
  expect([await ask(old), await ask(fresh)]).toEqual(['key_expired', 'accepted']);
  await reissueKey(store, OPERATOR, { id: fresh.id, graceSeconds: 0 });
  expect(await ask(fresh)).toBe('key_revoked');
});

test('the last admin key goes only after a warning, no start mints another, and recovery does', async () => {
  const { store, ask } = await newGate();
  const first = await bootstrapAdminKey(store);
  await expect(bootstrapAdminKey(store)).rejects.toThrow('still exists');
  fs.rmSync(store.site.adminKeyFile);
  await expect(revoke(store, [first])).rejects.toMatchObject({ code: 'last_admin_key' });
  expect(await ask(first)).toBe('accepted');
  await revoke(store, [first], true);
  expect(await bootstrapAdminKey(store)).toBeUndefined();
  await recoverAdminKey(store, OPERATOR);
  expect(await ask({ key: fs.readFileSync(store.site.adminKeyFile, 'utf8').trim() })).toBe('accepted');
  expect(await events(store, { action: 'admin.recover' })).toHaveLength(1);
});

test('an expired key is reissued with the lifetime that it had', async () => {
  const { store, issue, ask } = await newGate();
  const old = await issue({ expiresAt: fromNow(HOUR) });
  travel(5 * HOUR);
  const fresh = await reissueKey(store, OPERATOR, { id: old.id, graceSeconds: 60 });
  expect((new Date(fresh.expiresAt) - new Date(fresh.createdAt)) / MINUTE).toBeCloseTo(60, 0);
  expect([await ask(old), await ask(fresh)]).toEqual(['key_expired', 'accepted']);
  travel(HOUR);
  expect(await ask(fresh)).toBe('key_expired');
});
