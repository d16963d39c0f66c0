import { expect, test } from 'vitest';
import { HOUR } from '@/lib/base/time';
import { deleteGrant } from '@/lib/operations/access/delete-grant';
import { writeSecret } from '@/lib/operations/changes/write-secret';
import { listClients } from '@/lib/operations/clients/list-clients';
import { updateClient } from '@/lib/operations/clients/update-client';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { setPersonal } from '@/lib/operations/personal/set-personal';
import { listSecrets } from '@/lib/operations/secrets/list-secrets';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { parse } from '@/lib/pure/schemas/common';
import { lending } from '@/lib/pure/schemas/logins';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { newGate } from '@/test/support/gate';
import { personalKey } from '@/test/support/logins';
import { events, tamper } from '@/test/support/store';
import { devAndProd, firstAdmin, grant, joined, outcomeOf } from '@/test/support/users';
import { createChildKey } from './create-child-key';
import { logOut } from './end-short-key';
import { lendKey } from './lend-key';
import { listPersonalKeys } from './list-personal-keys';

async function start() {
  const gate = await newGate();
  const { store, as } = gate;
  await devAndProd(store);
  const session = (await firstAdmin(store)).caller;
  const lend = (key, terms) =>
    as(key, (_, lender) => lendKey(store, lender, parse(lending, { label: 'agent', ...terms })));
  /** For `app` and `vault`: how far the key gets, of list, read and write. */
  async function reach(key) {
    const levels = [];
    for (const client of ['app', 'vault']) {
      let level = 'nothing';
      for (const [name, operation] of Object.entries({
        list: listSecrets,
        read: readSecretPlaintext,
        write: writeSecret,
      })) {
        const input = { client, name: 'A', value: 'x', limit: 9 };
        if ((await outcomeOf(as(key, (caller) => operation(store, caller, input)))) === 'allowed') level = name;
      }
      levels.push(level);
    }
    return levels.join(' ');
  }
  return { ...gate, session, admin: await personalKey(store, session), lend, reach };
}

test('a lent key sees names for 8 hours, unless it was lent for more or less', async () => {
  const { admin, lend, reach } = await start();
  const usual = await lend(admin);
  expect(await reach(usual)).toBe('list list');
  expect(await reach(await lend(admin, { level: 'read', environment: 'dev' }))).toBe('read nothing');
  expect(await reach(await lend(admin, { level: 'write', client: 'vault' }))).toBe('nothing write');
  expect(await reach(await lend(admin, { level: 'write', project: 'other' }))).toBe('nothing nothing');
  for (const terms of [
    { level: 'manage' },
    { hours: 25 },
    { hours: 0 },
    { label: '' },
    { client: 'app', project: 'shop' },
  ])
    expect(await outcomeOf(lend(admin, terms))).toBe('invalid_input');
  travel(7.9 * HOUR);
  expect(await reach(usual)).toBe('list list');
  travel(0.2 * HOUR);
  expect(await reach(usual)).toBe('nothing nothing');
});

test('it has no more than its lender has at that moment', async () => {
  const { store, as, issue, lend, reach } = await start();
  const { caller } = await joined(store, 'member');
  const given = await grant(store, `user:${caller.email}`, { level: 'read', environment: 'dev' });
  const member = await personalKey(store, caller);
  const [everywhere, inApp] = [
    await lend(member, { level: 'write' }),
    await lend(member, { level: 'write', client: 'app' }),
  ];
  expect([await reach(everywhere), await reach(inApp)]).toEqual(['read nothing', 'read nothing']);
  expect(await outcomeOf(lend(member, { client: 'vault' }))).toBe('not_found');
  await updateClient(store, OPERATOR, { client: 'app', environment: 'prod' });
  await updateClient(store, OPERATOR, { client: 'vault', environment: 'dev' });
  expect([await reach(everywhere), await reach(inApp)]).toEqual(['nothing read', 'nothing nothing']);
  expect((await as(inApp, (one) => listClients(store, one, { limit: 9 }))).items).toEqual([]);
  await deleteGrant(store, OPERATOR, given);
  expect(await reach(everywhere)).toBe('nothing nothing');

  const bound = await issue({ client: 'app' });
  expect(await reach(await lend(bound, { level: 'write', environment: 'prod' }))).toBe('read nothing');
  expect(await reach(await lend(bound, { level: 'write', environment: 'dev' }))).toBe('nothing nothing');
  expect(await reach(await lend(bound))).toBe('list nothing');
});

test('neither lending it on nor a child for Vault sheds its limits, its end or its label', async () => {
  const { store, as, admin, lend, reach } = await start();
  const lent = await lend(admin, { level: 'read', environment: 'dev', hours: 1 });
  const again = await lend(lent, { label: 'helper', level: 'write', project: 'shop', hours: 24 });
  const child = await as(again, (_, parent) => createChildKey(store, parent, { name: 'token', seconds: 86_400 }));
  for (const key of [again, child]) {
    expect([await reach(key), key.expiresAt]).toEqual(['read nothing', lent.expiresAt]);
    expect(
      await outcomeOf(as(key, (caller) => setPersonal(store, caller, { client: 'app', name: 'A', value: '' }))),
    ).toBe('forbidden');
  }
  const [read] = await events(store, { action: 'secret.read', outcome: 'success' });
  expect(read).toMatchObject({ actor: 'user:admin@example.com', actorName: 'Admin (lent to agent > helper)' });
});

test('it ends with its lender, and its lender can see it', async () => {
  const { store, as, issue, session, admin, lend, reach } = await start();
  const issued = await issue({ tier: 'admin' });
  const keys = [await lend(admin, { client: 'app' }), await lend(issued)];
  expect((await listPersonalKeys(store, session)).map(({ loan }) => loan)).toEqual([
    undefined,
    { label: 'agent', level: 'list', limits: ['the client app'] },
  ]);
  expect((await events(store, { action: 'shortkey.lend' })).map(({ details }) => details.access)).toEqual([
    'at most list access',
    'at most list access in the client app',
  ]);
  await as(admin, (caller) => logOut(store, caller));
  await revokeKeys(store, OPERATOR, { ids: [issued.id], force: true });
  for (const key of keys) expect(await reach(key)).toBe('nothing nothing');
});

test('taking its limits out of the database ends it', async () => {
  const { store, admin, lend, reach } = await start();
  const lent = await lend(admin);
  await tamper(store, 'UPDATE short_keys SET loan = NULL');
  expect([await reach(lent), await reach(admin)]).toEqual(['nothing nothing', 'write write']);
});
