import { expect, test } from 'vitest';
import { DAY } from '@/lib/base/time';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { updateUser } from '@/lib/operations/users/change-user';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, storeOf, undo, valuesOf } from '@/test/support/changes';
import { travel } from '@/test/support/clock';
import { events } from '@/test/support/store';
import { keyCaller, memberWith, outcomeOf } from '@/test/support/users';
import { confirmRevoked } from './confirm-revoked';
import { closeEmptiedLeaks, dismissLeak, getChecklist, listLeaks } from './leaks';

const onOverview = async (store, caller = OPERATOR) =>
  (await listLeaks(store, caller)).map(({ name, counts }) => `${name}: ${counts.in_use} + ${counts.replaced}`);

async function withKey() {
  const store = await storeOf({ app: { A: 'one', B: 'two' }, other: {} });
  const key = await keyCaller(store, { label: 'web', client: 'app' });
  await valuesOf(store, 'app', key);
  return { store, actor: `key:${key.id}`, revoke: (leaked) => revokeKeys(store, OPERATOR, { ids: [key.id], leaked }) };
}

test('a key that is revoked as leaked stays on the overview until its values are revoked', async () => {
  const { store, actor, revoke } = await withKey();
  await revoke(true);
  expect(await events(store, { action: 'key.revoke' })).toMatchObject([{ details: { reason: 'leaked' } }]);
  expect(await onOverview(store)).toEqual(['web: 2 + 0']);
  const { revision } = await change(store, 'app', { set: { A: 'new', B: 'new' } });
  expect(await onOverview(store)).toEqual(['web: 0 + 2']);
  await undo(store, 'app', revision);
  travel(2 * DAY);
  await closeEmptiedLeaks(store);
  expect(await onOverview(store)).toEqual(['web: 2 + 0']);
  await change(store, 'app', { set: { A: 'new', B: 'new' } });
  await closeEmptiedLeaks(store);
  expect(await onOverview(store)).toEqual(['web: 0 + 2']);
  await confirmRevoked(store, OPERATOR, { actor, values: (await getChecklist(store, OPERATOR, { actor })).items });
  await closeEmptiedLeaks(store);
  expect(await store.db.orm.leak.count()).toBe(0);
});

test('a plain revocation asks for nothing, and the key can be called leaked later, once', async () => {
  const { store, revoke } = await withKey();
  await revoke(false);
  expect(await onOverview(store)).toEqual([]);
  await revoke(true);
  await revoke(true);
  expect(await onOverview(store)).toEqual(['web: 2 + 0']);
  expect((await events(store, { action: 'key.revoke' })).map(({ details }) => details.reason)).toEqual([
    'leaked',
    undefined,
  ]);
});

test('its manager sees a leak too, but only an admin dismisses it, on record, and the list stays', async () => {
  const { store, actor, revoke } = await withKey();
  await revoke(true);
  const manager = await memberWith(store, [{ level: 'manage', client: 'app' }]);
  const another = await memberWith(store, [{ level: 'manage', client: 'other' }], 'another@example.com');
  expect([await onOverview(store, await manager()), await onOverview(store, await another())]).toEqual([
    ['web: 2 + 0'],
    [],
  ]);
  expect(await outcomeOf(dismissLeak(store, await manager(), { actor }))).toBe('forbidden');
  await dismissLeak(store, OPERATOR, { actor });
  expect(await onOverview(store)).toEqual([]);
  expect(await getChecklist(store, OPERATOR, { actor })).toMatchObject({
    leaked: false,
    items: [{ name: 'A' }, { name: 'B' }],
  });
  expect(await events(store, { action: 'exposure.dismiss', outcome: 'success' })).toMatchObject([
    { target: actor, targetName: 'web' },
  ]);
});

test('a disabled user is on the overview until they are enabled again', async () => {
  const { store } = await withKey();
  const member = await (await memberWith(store, [{ level: 'read' }]))();
  await valuesOf(store, 'app', member);
  await updateUser(store, OPERATOR, { id: member.id, disabled: true });
  expect(await listLeaks(store, OPERATOR)).toMatchObject([
    { name: 'Member', counts: { in_use: 2 }, link: `/users?user=${member.id}` },
  ]);
  await updateUser(store, OPERATOR, { id: member.id, disabled: false });
  expect(await onOverview(store)).toEqual([]);
});
