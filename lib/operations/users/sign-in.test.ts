import { expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '@/lib/base/time';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { newApiKey } from '@/lib/pure/crypto/api-key';
import { parse } from '@/lib/pure/schemas/common';
import { credentials } from '@/lib/pure/schemas/users';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { events, newStore } from '@/test/support/store';
import { firstAdmin, joined, PASSWORD, visitorAt } from '@/test/support/users';
import { claimServer } from './claim-server';
import { changePassword } from './own-password';
import { endOwnSession, findSignedInUser, listOwnSessions } from './sessions';
import { signInWithPassword } from './sign-in';

const signIn = (store, fields, ip) =>
  signInWithPassword(
    store,
    visitorAt(ip),
    parse(credentials, { email: 'admin@example.com', password: PASSWORD, ...fields }),
  );
const codeOf = (attempt) =>
  attempt.then(
    () => 'in',
    (error) => error.code,
  );

test('an address ignores letter case and spaces, and a refusal does not tell whether it exists', async () => {
  const store = await newStore();
  await firstAdmin(store);
  expect((await signIn(store, { email: ' Admin@Example.COM ' })).caller.role).toBe('admin');
  const [wrong, unknown] = await Promise.all(
    [{ password: 'wrong' }, { email: 'nobody@example.com' }].map((fields) =>
      signIn(store, fields).catch((error) => error),
    ),
  );
  expect(unknown).toEqual(wrong);
  expect(await events(store, { action: 'user.signin', outcome: 'refused' })).toHaveLength(2);
});

test('the throttle is shared between servers, holds under a burst, ends by itself, and spares other addresses', async () => {
  const one = await newStore();
  const two = await newStore({ location: one.location });
  await firstAdmin(one);
  const codes = await Promise.all(
    Array.from({ length: 8 }, (_, index) => codeOf(signIn(index % 2 ? one : two, { password: 'wrong' }, '192.0.2.66'))),
  );
  expect(codes.filter((code) => code === 'wrong_credentials')).toHaveLength(5);
  expect([await codeOf(signIn(two, {}, '192.0.2.66')), await codeOf(signIn(two, {}))]).toEqual(['rate_limited', 'in']);
  travel(16 * MINUTE);
  expect(await codeOf(signIn(one, {}, '192.0.2.66'))).toBe('in');
});

test('only an active admin key claims the server, and wrong guesses do not bar it', async () => {
  const store = await newStore();
  const claim = (key) =>
    codeOf(claimServer(store, visitorAt(), { key, name: 'A', email: 'a@example.com', password: PASSWORD }));
  const [admin, client] = await Promise.all(
    ['admin', 'client'].map((tier) => issueKey(store, OPERATOR, { label: tier, tier })),
  );
  const codes = [];
  for (const key of [client.key, '', newApiKey(), newApiKey(), newApiKey(), newApiKey(), admin.key])
    codes.push(await claim(key));
  expect(codes).toEqual([...Array(5).fill('wrong_credentials'), 'rate_limited', 'in']);
});

test('a session ends when idle, at a fixed age, and when the password is changed or reset', async () => {
  const store = await newStore();
  const lives = async ({ token }) => (await findSignedInUser(store, token, null)) !== undefined;
  const [idle, busy] = [await firstAdmin(store), await signIn(store)];
  for (let age = 3 * HOUR; age < 7 * DAY; age += 3 * HOUR) {
    travel(3 * HOUR);
    expect(await lives(busy)).toBe(true);
    if (age === 6 * HOUR) expect(await lives(idle)).toBe(false);
  }
  travel(3 * HOUR);
  expect(await lives(busy)).toBe(false);
  const [here, elsewhere] = [await signIn(store), await signIn(store)];
  await changePassword(store, here.caller, { password: PASSWORD, newPassword: 'another long password' });
  expect([await lives(here), await lives(elsewhere), await codeOf(signIn(store))]).toEqual([
    true,
    false,
    'wrong_credentials',
  ]);
  await firstAdmin(store);
  expect([await lives(here), await codeOf(signIn(store))]).toEqual([false, 'in']);
});

test('people see only their own sessions, and one that they end is out', async () => {
  const store = await newStore();
  const [here, elsewhere] = [await firstAdmin(store), await signIn(store, {}, '192.0.2.2')];
  await joined(store, 'auditor');
  const listed = async () => (await listOwnSessions(store, here.caller)).map(({ ip, current }) => [ip, current]);
  expect(await listed()).toEqual([
    ['192.0.2.2', false],
    ['192.0.2.1', true],
  ]);
  await endOwnSession(store, here.caller, { id: elsewhere.caller.sessionId });
  expect(await listed()).toEqual([['192.0.2.1', true]]);
  expect(await findSignedInUser(store, elsewhere.token, null)).toBeUndefined();
});
