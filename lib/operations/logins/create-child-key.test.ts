import { expect, test } from 'vitest';
import { DAY, fromNow, HOUR, MINUTE } from '@/lib/base/time';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { updateKey } from '@/lib/operations/keys/update-key';
import { LIMITS } from '@/lib/pure/schemas/limits';
import { insertRows } from '@/lib/store/db/sql';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { newGate } from '@/test/support/gate';
import { devAndProd, outcomeOf, tryRead } from '@/test/support/users';
import { createChildKey } from './create-child-key';
import { logOut } from './end-short-key';
import { clearExpiredKeys } from './short-key';

async function family() {
  const world = await newGate();
  const store = await devAndProd(world.store);
  return {
    ...world,
    childOf: (parent, seconds) =>
      world.as(parent, (_caller, admitted) => createChildKey(store, admitted, { name: 'child', seconds })),
    reads: (key, client = 'app') => world.as(key, (caller) => tryRead(store, caller, client)).catch(({ code }) => code),
  };
}

test('a child has no more rights than its parent, and only those on secrets', async () => {
  const { store, issue, as, childOf, reads } = await family();
  const [child, ofAdmin] = [
    await childOf(await issue({ client: 'app' })),
    await childOf(await issue({ tier: 'admin' })),
  ];
  expect([await reads(child), await reads(child, 'vault'), await reads(ofAdmin, 'vault')]).toEqual([
    'allowed',
    'forbidden',
    'allowed',
  ]);
  expect(await outcomeOf(as(ofAdmin, (caller) => issueKey(store, caller, { label: 'For ever', tier: 'admin' })))).toBe(
    'forbidden',
  );
});

test('a child has no more time than its parent, even when that is cut afterwards, and never over a day', async () => {
  const { store, issue, childOf, reads } = await family();
  const parent = await issue({ client: 'app', expiresAt: fromNow(2 * HOUR) });
  const [long, short] = [await childOf(parent, 86_400), await childOf(parent, 60)];
  expect([long.expiresAt.toISOString(), (await childOf(short, 3600)).expiresAt]).toEqual([
    parent.expiresAt,
    short.expiresAt,
  ]);
  expect(Number((await childOf(await issue(), 1e9)).expiresAt)).toBeLessThanOrEqual(Date.now() + DAY);
  await updateKey(store, OPERATOR, { id: parent.id, expiresAt: fromNow(5 * MINUTE) });
  travel(6 * MINUTE);
  expect(await reads(long)).toBe('key_expired');
});

test('children die with their parent through every generation, and an issued key never ends itself', async () => {
  const { store, issue, as, childOf, reads } = await family();
  const line = [await issue({ client: 'app' })];
  for (let left = 5; left > 0; left--) line.push(await childOf(line.at(-1)));
  await expect(childOf(line.at(-1))).rejects.toThrow('nest 5 deep');
  for (const key of [line[0], line[2]]) await as(key, (caller) => logOut(store, caller));
  expect(await Promise.all(line.map((key) => reads(key)))).toEqual([
    'allowed',
    'allowed',
    ...Array(4).fill('invalid_key'),
  ]);
  await revokeKeys(store, OPERATOR, { ids: [line[0].id] });
  expect(await reads(line[1])).toBe('key_revoked');
});

test('children count against their parent’s rate', async () => {
  const { issue, childOf, reads } = await family();
  const parent = await issue({ client: 'app', rateLimitOverride: 2 });
  const child = await childOf(parent);
  expect([await reads(child), await reads(child), await reads(parent)]).toEqual([
    'allowed',
    'rate_limited',
    'rate_limited',
  ]);
});

test('one owner’s keys are bounded, and expired ones are cleared in steps', async () => {
  const { store, issue, childOf } = await family();
  const [parent, other] = [await issue(), await issue()];
  const rows = Array.from({ length: LIMITS.shortKeys }, (_, at) => [
    `${at}`,
    `${at}`,
    parent.id,
    '',
    new Date(),
    fromNow(HOUR),
  ]);
  await store.db.transaction(({ sql }) =>
    insertRows(sql, 'short_keys', ['id', 'hash', 'key_id', 'label', 'created_at', 'expires_at'], rows),
  );
  expect([await outcomeOf(childOf(parent)), await outcomeOf(childOf(other))]).toEqual(['rate_limited', 'allowed']);
  travel(2 * HOUR);
  expect([await clearExpiredKeys(store), await store.db.orm.shortKey.count()]).toEqual([
    true,
    LIMITS.shortKeys + 1 - 500,
  ]);
  expect(await outcomeOf(childOf(parent))).toBe('allowed');
});
