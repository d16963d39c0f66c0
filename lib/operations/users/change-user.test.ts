import { expect, test } from 'vitest';
import { describeStatus } from '@/lib/base/text';
import { DAY } from '@/lib/base/time';
import { createGroup } from '@/lib/operations/access/change-group';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { getKey } from '@/lib/operations/keys/list-keys';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { events, newStore } from '@/test/support/store';
import {
  devAndProd,
  firstAdmin,
  grant,
  joined,
  memberWith,
  outcomeOf,
  PASSWORD,
  tryRead,
  visitorAt,
} from '@/test/support/users';
import { updateUser } from './change-user';
import { acceptInvitation, inviteUser, resetSignIn } from './invite-user';
import { countKeysIssuedBy, listUsers } from './list-users';
import { endOwnSession, findSignedInUser } from './sessions';
import { signInWithPassword } from './sign-in';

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
  expect(await countKeysIssuedBy(store, admin.caller, { id })).toBe(1);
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
  expect((await listUsers(store, OPERATOR)).map(describeStatus)).toEqual(['active', 'link expired']);
  await expect(accept(late)).rejects.toThrow('expired');
});

test('a member who becomes an auditor reads no value, through a grant or a group', async () => {
  const store = await devAndProd(await newStore());
  const member = await memberWith(store, [{ level: 'read', client: 'app' }]);
  await createGroup(store, OPERATOR, { name: 'ops', members: ['member@example.com'] });
  await grant(store, 'group:ops', { level: 'read', client: 'vault' });
  const reads = async () => [await tryRead(store, member(), 'app'), await tryRead(store, member(), 'vault')];
  expect(await reads()).toEqual(['allowed', 'allowed']);
  await updateUser(store, OPERATOR, { id: (await member()).id, role: 'auditor' });
  expect(await reads()).toEqual(['forbidden', 'forbidden']);
  expect(await events(store, { action: 'grant.delete' })).toHaveLength(1);
});

test('a new password lifts the throttle of its user, and of nobody else', async () => {
  const store = await newStore();
  await firstAdmin(store);
  const { caller } = await joined(store, 'member');
  const signIn = (email, password) => outcomeOf(signInWithPassword(store, visitorAt(), { email, password, code: '' }));
  for (let guess = 0; guess < 5; guess++)
    for (const email of [caller.email, 'admin@example.com']) await signIn(email, 'wrong');
  expect(await signIn(caller.email, PASSWORD)).toBe('rate_limited');
  await acceptInvitation(store, visitorAt(), { ...(await resetSignIn(store, OPERATOR, caller)), password: PASSWORD });
  expect([await signIn(caller.email, PASSWORD), await signIn('admin@example.com', PASSWORD)]).toEqual([
    'allowed',
    'rate_limited',
  ]);
});
