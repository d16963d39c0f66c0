import { expect, test } from 'vitest';
import { DAY, MINUTE } from '@/lib/base/time';
import { deleteGrant } from '@/lib/operations/access/delete-grant';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { identifyKey } from '@/lib/operations/keys/list-keys';
import { replaceMasterKey } from '@/lib/operations/rotation/replace-master-key';
import { updateUser } from '@/lib/operations/users/change-user';
import { resetSignIn } from '@/lib/operations/users/invite-user';
import { changePassword } from '@/lib/operations/users/own-password';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { newGate } from '@/test/support/gate';
import { beginLogin, personalKey } from '@/test/support/logins';
import { events, tamper } from '@/test/support/store';
import { devAndProd, firstAdmin, grant, joined, memberWith, outcomeOf, PASSWORD, tryRead } from '@/test/support/users';
import { answerLogin, describeLogin } from './answer-login';
import { endPersonalKey } from './end-short-key';
import { listPersonalKeys } from './list-personal-keys';

async function team(options) {
  const world = await newGate(options);
  const store = await devAndProd(world.store);
  const member = await (await memberWith(store, [{ level: 'read', environment: 'dev' }]))();
  const reads = (key, client = 'app') =>
    world.as(key, (caller) => tryRead(store, caller, client)).catch(({ code }) => code);
  return { ...world, member, reads };
}

test('a code shows where it came from, and gives one key after one approval', async () => {
  const { store, member } = await team();
  const { code, finish } = await beginLogin(store, '192.0.2.9');
  expect(await describeLogin(store, member, { code })).toMatchObject({
    machine: 'laptop',
    ip: '192.0.2.9',
    sameAddress: false,
  });
  expect(await finish()).toBe('authorization_pending');
  await answerLogin(store, member, { code, approved: true });
  expect(await outcomeOf(answerLogin(store, member, { code, approved: true }))).toBe('wrong_credentials');
  const results = await Promise.all([finish(), finish()]);
  expect(results.map((result) => result.email ?? result).sort()).toEqual(['expired_token', 'member@example.com']);
  expect(JSON.stringify(await events(store))).not.toMatch(new RegExp(`${code}|sk-cap-`));
});

test('a code that is denied, old, answered by an old sign-in or approved in the database gives nothing', async () => {
  const { store, member } = await team();
  const [denied, forged, late] = [
    await beginLogin(store),
    await beginLogin(store, '192.0.2.2'),
    await beginLogin(store),
  ];
  await answerLogin(store, member, { code: denied.code, approved: false });
  await tamper(store, "UPDATE device_logins SET approved = ?, user_id = ? WHERE ip = '192.0.2.2'", [true, member.id]);
  expect([await denied.finish(), await outcomeOf(forged.finish())]).toEqual(['access_denied', 'forged']);
  travel(11 * MINUTE);
  expect([await outcomeOf(describeLogin(store, member, late)), await late.finish()]).toEqual([
    'wrong_credentials',
    'expired_token',
  ]);
  travel(5 * MINUTE);
  const { code } = await beginLogin(store);
  for (const step of [describeLogin, answerLogin])
    expect(await outcomeOf(step(store, member, { code, approved: true }))).toBe('reauthentication_required');
});

test('guessing codes is throttled, and so is asking for them', async () => {
  const { store, member } = await team();
  const { code } = await beginLogin(store);
  for (let left = 10; left > 0; left--) await outcomeOf(describeLogin(store, member, { code: 'AAAAAAAA' }));
  expect(await outcomeOf(describeLogin(store, member, { code }))).toBe('rate_limited');
  const burst = await Promise.all(Array.from({ length: 25 }, () => outcomeOf(beginLogin(store))));
  expect(burst.filter((outcome) => outcome === 'allowed')).toHaveLength(19);
  expect(await outcomeOf(beginLogin(store, '192.0.2.2'))).toBe('allowed');
});

test('a personal key has its user’s rights of the moment for 30 days, and its reads are theirs', async () => {
  const { store, member, reads } = await team();
  const key = await personalKey(store, member);
  expect([await reads(key), await reads(key, 'vault')]).toEqual(['allowed', 'not_found']);
  const given = await grant(store, `user:${member.email}`, { level: 'read', client: 'vault' });
  expect(await reads(key, 'vault')).toBe('allowed');
  await deleteGrant(store, OPERATOR, given);
  travel(29.9 * DAY);
  expect([await reads(key), await reads(key, 'vault')]).toEqual(['allowed', 'not_found']);
  expect((await events(store, { action: 'secret.read', outcome: 'success' }))[0]).toMatchObject({
    actor: 'user:member@example.com',
    actorName: 'Member (personal key)',
  });
  await expect(identifyKey(store, OPERATOR, key)).rejects.toThrow('personal key of member@example.com');
  travel(0.2 * DAY);
  expect([await reads(key), await listPersonalKeys(store, member)]).toEqual(['key_expired', []]);
});

test('an admin’s personal key reads secrets and issues nothing, and waits for a second factor that is required', async () => {
  const { store, as, reads } = await team();
  const key = await personalKey(store, (await firstAdmin(store)).caller);
  expect(await reads(key, 'vault')).toBe('allowed');
  await expect(as(key, (caller) => issueKey(store, caller, { label: 'Mine', tier: 'admin' }))).rejects.toThrow(
    'only lists, reads and writes',
  );
  store.config.requireSecondFactor = true;
  expect(await reads(key)).toBe('forbidden');
});

test('only its user lists and ends a personal key', async () => {
  const { store, member, reads } = await team();
  const [key, other] = [await personalKey(store, member), await (await memberWith(store, [], 'other@example.com'))()];
  await reads(key);
  await expect
    .poll(() => listPersonalKeys(store, member))
    .toMatchObject([{ id: key.id, machine: 'laptop', lastUsedAt: expect.any(String) }]);
  expect([await listPersonalKeys(store, other), await outcomeOf(endPersonalKey(store, other, key))]).toEqual([
    [],
    'not_found',
  ]);
  await endPersonalKey(store, member, key);
  expect(await reads(key)).toBe('invalid_key');
});

test.each([
  [
    'disabled, and enabled again',
    (store, { id }) =>
      updateUser(store, OPERATOR, { id, disabled: true }).then(() =>
        updateUser(store, OPERATOR, { id, disabled: false }),
      ),
  ],
  ['reset', (store, user) => resetSignIn(store, OPERATOR, user)],
  [
    'given a new password',
    (store, user) => changePassword(store, user, { password: PASSWORD, newPassword: `new ${PASSWORD}` }),
  ],
  [
    'signed out by a new master key',
    (store) => replaceMasterKey(store, OPERATOR, { newKey: 'e1'.repeat(32), dryRun: false }),
  ],
])('a personal key, and an approval that is not yet collected, end when the user is %s', async (_how, end) => {
  const { store, as } = await newGate();
  await firstAdmin(store);
  const { caller } = await joined(store, 'member');
  const [key, { code, finish }] = [await personalKey(store, caller), await beginLogin(store)];
  await answerLogin(store, caller, { code, approved: true });
  await end(store, caller);
  expect([await outcomeOf(as(key, () => {})), await finish()]).toEqual(['invalid_key', 'expired_token']);
});
