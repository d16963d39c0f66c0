import { URI } from 'otpauth';
import { expect, test } from 'vitest';
import { DAY, MINUTE } from '@/lib/base/time';
import { parse } from '@/lib/pure/schemas/common';
import { confirmation } from '@/lib/pure/schemas/users';
import { OPERATOR } from '@/lib/store/rights/caller';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import { travel } from '@/test/support/clock';
import { events, newStore } from '@/test/support/store';
import { firstAdmin, PASSWORD, visitorAt } from '@/test/support/users';
import { updateUser } from './change-user';
import { confirmIdentity } from './confirm-identity';
import { inviteUser } from './invite-user';
import { listUsers } from './list-users';
import { beginSecondFactor, confirmSecondFactor } from './second-factor';
import { findSignedInUser } from './sessions';
import { signInWithProvider } from './sign-in-with-provider';

const email = 'In@example.com';
const VERIFIED = { email, email_verified: true };

async function withInvitation(oidc = {}) {
  const store = await newStore();
  store.config.oidc = { issuer: 'https://id.example.com', clientId: 'keyward', trustEmail: false, ...oidc };
  await inviteUser(store, OPERATOR, { name: 'A', email: 'in@example.com', role: 'admin' });
  return store;
}

const signIn = (store, idToken, userInfo) =>
  signInWithProvider(store, visitorAt(), { idToken: { sub: '1', ...idToken }, userInfo });

/** "in", or the check that the audit log names. */
async function arrive(store, idToken, userInfo) {
  try {
    await signIn(store, idToken, userInfo);
    return 'in';
  } catch (error) {
    expect(error).toMatchObject({ code: 'forbidden', message: 'Only an invited, verified email address gets in.' });
    return (await events(store, { action: 'user.signin' }))[0].details.found;
  }
}

async function isRecent(store, { token }) {
  const caller = await findSignedInUser(store, token, null);
  try {
    requireRecentSignIn(caller);
    return true;
  } catch (error) {
    expect(error.code).toBe('reauthentication_required');
    return false;
  }
}

test.each([
  ['in the token', VERIFIED, undefined, 'in'],
  ['at UserInfo', {}, VERIFIED, 'in'],
  ['by Entra ID', { email, xms_edov: true }, { email }, 'in'],
  ['by Cognito', VERIFIED, { email, email_verified: 'true' }, 'in'],
  ['not by Cognito', VERIFIED, { email, email_verified: 'false' }, 'email_verified is not true'],
  ['not by Authentik', { email, email_verified: false }, undefined, 'email_verified is not true'],
  ['not by Entra ID', { email, xms_edov: false }, { email }, 'xms_edov is not true'],
  ['by one claim, against the other', { email, email_verified: false, xms_edov: true }, undefined, 'is not true'],
  ['by nobody', { email }, { email }, 'neither email_verified nor xms_edov'],
  ['for another address', { email: 'out@example.com', xms_edov: true }, { email }, 'nobody has invited'],
  ['in a token with no address', { email_verified: true }, { email }, 'neither email_verified nor xms_edov'],
  ['with no address', { email_verified: true }, undefined, 'sent no email'],
])('an address that is verified %s', async (_how, idToken, userInfo, outcome) => {
  const found = await arrive(await withInvitation(), idToken, userInfo);
  expect(found).toEqual(outcome === 'in' ? 'in' : expect.stringContaining(outcome));
});

test('oidc.trustEmail takes an address that is not verified, but not one that is not invited', async () => {
  const store = await withInvitation({ trustEmail: true });
  expect([
    await arrive(store, { email, email_verified: false }),
    await arrive(store, {}, { email }),
    await arrive(store, { email: 'out@example.com' }),
  ]).toEqual(['in', 'in', 'nobody has invited this address']);
});

test('only the account that came first gets in again, and only while it is welcome', async () => {
  const store = await withInvitation();
  await inviteUser(store, OPERATOR, { name: 'B', email: 'late@example.com', role: 'auditor' });
  expect(await arrive(store, VERIFIED)).toBe('in');
  travel(4 * DAY);
  expect([
    await arrive(store, VERIFIED),
    await arrive(store, { ...VERIFIED, sub: '2' }),
    await arrive(store, { ...VERIFIED, sub: '3', email: 'late@example.com' }),
  ]).toEqual(['in', 'the user is bound to another account or provider', 'the invitation has expired']);
  await firstAdmin(store);
  await updateUser(store, OPERATOR, { id: (await listUsers(store, OPERATOR))[0].id, disabled: true });
  expect(await arrive(store, VERIFIED)).toBe('the user is disabled');
});

test('without auth_time, a user who has a password must give it before a sign-in counts as recent', async () => {
  const store = await withInvitation();
  const claims = { ...VERIFIED, email: (await firstAdmin(store)).caller.email };
  const now = Math.floor(Date.now() / 1000);
  expect(await isRecent(store, await signIn(store, { ...claims, auth_time: now }))).toBe(true);
  expect(await isRecent(store, await signIn(store, { ...claims, auth_time: now - 16 * 60 }))).toBe(false);
  const session = await signIn(store, claims);
  await expect(confirmIdentity(store, session.caller, parse(confirmation, {}))).rejects.toThrow('password is wrong');
  expect(await isRecent(store, session)).toBe(false);
  await confirmIdentity(store, session.caller, parse(confirmation, { password: PASSWORD }));
  expect(await isRecent(store, session)).toBe(true);
});

test('without auth_time, a user who has only a second factor gives a code, once, and guesses are throttled', async () => {
  const store = await withInvitation();
  const first = await signIn(store, VERIFIED);
  expect(await isRecent(store, first)).toBe(true);
  const app = URI.parse((await beginSecondFactor(store, first.caller)).uri);
  await confirmSecondFactor(store, first.caller, { code: app.generate() });
  travel(2 * MINUTE);

  const session = await signIn(store, VERIFIED);
  const confirm = (code) =>
    confirmIdentity(store, session.caller, parse(confirmation, { code })).then(
      () => 'confirmed',
      (error) => error.code,
    );
  expect([await confirm(''), await confirm('WRONG'), await isRecent(store, session)]).toEqual([
    'code_required',
    'wrong_credentials',
    false,
  ]);
  const code = app.generate();
  expect([await confirm(code), await isRecent(store, session)]).toEqual(['confirmed', true]);
  for (let guess = 0; guess < 4; guess++) expect(await confirm(code)).toBe('wrong_credentials');
  expect(await confirm(code)).toBe('rate_limited');
});
