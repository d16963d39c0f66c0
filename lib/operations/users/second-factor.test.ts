import { URI } from 'otpauth';
import { expect, test } from 'vitest';
import { MINUTE } from '@/lib/base/time';
import { listClients } from '@/lib/operations/clients/list-clients';
import { destroyDataKey } from '@/lib/operations/rotation/destroy-data-key';
import { parse } from '@/lib/pure/schemas/common';
import { credentials } from '@/lib/pure/schemas/users';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { newStore, rotate } from '@/test/support/store';
import {
  devAndProd,
  enrol,
  firstAdmin,
  memberWith,
  outcomeOf,
  PASSWORD,
  tryRead,
  visitorAt,
} from '@/test/support/users';
import { beginSecondFactor, confirmSecondFactor, removeSecondFactor } from './second-factor';
import { findSignedInUser } from './sessions';
import { signInWithPassword } from './sign-in';

test('a second factor is needed once confirmed, each code works once, and its seed survives a rotation', async () => {
  const store = await newStore();
  const { caller } = await firstAdmin(store);
  const signIn = (code) =>
    signInWithPassword(store, visitorAt(), parse(credentials, { email: caller.email, password: PASSWORD, code })).then(
      () => 'in',
      (error) => error.code,
    );
  const app = URI.parse((await beginSecondFactor(store, caller)).uri);
  expect(await signIn('')).toBe('in');
  const [recovery] = await confirmSecondFactor(store, caller, { code: app.generate() });
  await rotate(store);
  await destroyDataKey(store, OPERATOR, { version: 1 });
  travel(2 * MINUTE);
  const code = app.generate();
  expect([await signIn(''), await signIn(code), await signIn(code)]).toEqual([
    'code_required',
    'in',
    'wrong_credentials',
  ]);
  expect([await signIn(recovery.toLowerCase()), await signIn(recovery)]).toEqual(['in', 'wrong_credentials']);
});

test('with requireSecondFactor, a user who has a password may do nothing until they have one', async () => {
  const store = await devAndProd(await newStore({ requireSecondFactor: true }));
  const { token } = await firstAdmin(store);
  const admin = () => findSignedInUser(store, token, null);
  expect(await tryRead(store, admin(), 'app')).toBe('forbidden');
  expect(await outcomeOf(listClients(store, await admin(), { limit: 1 }))).toBe('forbidden');
  await enrol(store, await admin());
  expect(await tryRead(store, admin(), 'app')).toBe('allowed');
  await removeSecondFactor(store, await admin());
  expect(await tryRead(store, admin(), 'app')).toBe('forbidden');

  const withoutPassword = await memberWith(store, [{ level: 'read' }]);
  expect(await tryRead(store, withoutPassword(), 'app')).toBe('allowed');
});
