import { expect, test } from 'vitest';
import { DAY } from '@/lib/base/time';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { getKey } from '@/lib/operations/keys/list-keys';
import { OPERATOR } from '@/lib/store/caller';
import { travel } from '@/test/support/clock';
import { newStore } from '@/test/support/store';
import { devAndProd, firstAdmin, joined, memberWith, PASSWORD, visitorAt } from '@/test/support/users';
import { updateUser } from './change-user';
import { acceptInvitation, inviteUser, resetSignIn } from './invite-user';
import { listKeysIssuedBy } from './list-users';
import { endOwnSession, findSignedInUser } from './sessions';

test('a user who has issued active keys is disabled only with a choice about them', async () => {
  const store = await devAndProd(await newStore());
  const member = await memberWith(store, [{ level: 'manage' }]);
  const { id } = await member();
  const key = await issueKey(store, await member(), { label: 'Theirs', tier: 'client', client: 'app' });
  await expect(updateUser(store, OPERATOR, { id, role: 'auditor', disabled: true })).rejects.toMatchObject({
    field: 'revokeKeys',
  });
  expect((await member()).role).toBe('member');
  await updateUser(store, OPERATOR, { id, disabled: true, revokeKeys: false });
  expect([await member(), (await getKey(store, OPERATOR, key)).status]).toEqual([undefined, 'active']);
});

test('the last active admin stays, even against two requests at once', async () => {
  const one = await newStore();
  const two = await newStore({ location: one.location });
  const [a, b] = [(await firstAdmin(one)).caller, (await joined(one, 'admin')).caller];
  await inviteUser(one, a, { name: 'Not yet here', email: 'later@example.com', role: 'admin' });
  const results = await Promise.allSettled([
    updateUser(one, a, { id: b.id, role: 'auditor' }),
    updateUser(two, b, { id: a.id, disabled: true, revokeKeys: false }),
  ]);
  expect(results.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
  await expect(resetSignIn(one, OPERATOR, results[0].reason ? b : a)).rejects.toThrow('last active admin');
});

test('a new role and disabling hold from the next request, and disabling can take the user’s keys', async () => {
  const store = await newStore();
  const [admin, other] = [await firstAdmin(store), await joined(store, 'admin')];
  const { id } = other.caller;
  const key = await issueKey(store, other.caller, { label: 'Theirs', tier: 'client' });
  await expect(endOwnSession(store, admin.caller, { id: other.caller.sessionId })).rejects.toMatchObject({
    code: 'not_found',
  });
  await updateUser(store, admin.caller, { id, role: 'auditor' });
  expect((await findSignedInUser(store, other.token, null)).role).toBe('auditor');
  expect(await listKeysIssuedBy(store, admin.caller, { id })).toMatchObject([{ id: key.id }]);
  await updateUser(store, admin.caller, { id, disabled: true, revokeKeys: true });
  expect([await findSignedInUser(store, other.token, null), (await getKey(store, OPERATOR, key)).status]).toEqual([
    undefined,
    'revoked',
  ]);
});

test('an invitation works once, even for two requests at once, and not after three days', async () => {
  const store = await newStore();
  const invite = (email) => inviteUser(store, OPERATOR, { name: 'A', email, role: 'auditor' });
  const accept = ({ token }) => acceptInvitation(store, visitorAt(), { token, password: PASSWORD });
  const [used, late] = [await invite('a@example.com'), await invite('b@example.com')];
  expect((await Promise.allSettled([accept(used), accept(used)])).map(({ status }) => status).sort()).toEqual([
    'fulfilled',
    'rejected',
  ]);
  travel(3 * DAY + 1);
  await expect(accept(late)).rejects.toThrow('expired');
});
