import { expect, test } from 'vitest';
import { fromNow, HOUR, MINUTE } from '@/lib/base/time';
import { listEvents } from '@/lib/operations/audit/list-events';
import { writeSecret } from '@/lib/operations/changes/write-secret';
import { createClient } from '@/lib/operations/clients/create-client';
import { deleteClient } from '@/lib/operations/clients/delete-client';
import { listClients } from '@/lib/operations/clients/list-clients';
import { updateClient } from '@/lib/operations/clients/update-client';
import { listExposure } from '@/lib/operations/checklists/list-exposure';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { listDebugRecords } from '@/lib/operations/keys/key-activity';
import { listKeys } from '@/lib/operations/keys/list-keys';
import { reissueKey } from '@/lib/operations/keys/reissue-key';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { updateKey } from '@/lib/operations/keys/update-key';
import { getReachedTotals } from '@/lib/operations/overview/get-totals';
import { getKeyring, getKeyringMetrics } from '@/lib/operations/rotation/get-keyring';
import { searchSecrets } from '@/lib/operations/secrets/search-secrets';
import { inviteUser } from '@/lib/operations/users/invite-user';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { newGate } from '@/test/support/gate';
import { events, newStore, put } from '@/test/support/store';
import { devAndProd, grant, keyCaller, memberWith, outcomeOf, tryRead } from '@/test/support/users';
import { createGroup, deleteGroup, updateGroup } from './change-group';
import { deleteGrant } from './delete-grant';
import { listScopeChoices } from './grant-choices';
import { getAccessOf } from './list-grants';

const MEMBER = 'user:member@example.com';

test('a grant covers clients that are made later, follows labels, and ends by itself, all from the next request on any server', async () => {
  const store = await devAndProd(await newStore());
  const other = await newStore({ location: store.location });
  const member = await memberWith(store, []);
  expect(await tryRead(store, member(), 'app')).toBe('not_found');
  const { id } = await grant(other, MEMBER, { level: 'read', environment: 'dev' });
  await createClient(other, OPERATOR, { name: 'later', environment: 'dev' });
  await put(other, 'A', 'one', { client: 'later' });
  const reads = () => Promise.all(['app', 'later', 'vault'].map((client) => tryRead(store, member(), client)));
  expect(await reads()).toEqual(['allowed', 'allowed', 'not_found']);
  await updateClient(other, OPERATOR, { client: 'later', environment: 'prod' });
  expect(await reads()).toEqual(['allowed', 'not_found', 'not_found']);

  await deleteGrant(other, OPERATOR, { id });
  await grant(other, MEMBER, { level: 'read', client: 'vault', expiresAt: fromNow(5 * MINUTE).toISOString() });
  expect(await reads()).toEqual(['not_found', 'not_found', 'allowed']);
  travel(6 * MINUTE);
  expect(await reads()).toEqual(['not_found', 'not_found', 'not_found']);
});

test('access through a group ends with the membership, and with the group', async () => {
  const store = await devAndProd(await newStore());
  const member = await memberWith(store, []);
  const members = ['member@example.com'];
  await createGroup(store, OPERATOR, { name: 'devs', members });
  await grant(store, 'group:devs', { level: 'read', project: 'shop', environment: 'dev' });
  const seen = [await tryRead(store, member(), 'app')];
  await updateGroup(store, OPERATOR, { group: 'devs', members: [] });
  seen.push(await tryRead(store, member(), 'app'));
  await updateGroup(store, OPERATOR, { group: 'devs', name: 'renamed', members });
  seen.push(await tryRead(store, member(), 'app'));
  await deleteGroup(store, OPERATOR, { name: 'renamed' });
  seen.push(await tryRead(store, member(), 'app'));
  expect(seen).toEqual(['allowed', 'not_found', 'allowed', 'not_found']);
});

test('a grant that makes no sense is refused, and an invitation with one stores nothing', async () => {
  const store = await devAndProd(await newStore());
  await memberWith(store, []);
  const [key, admin] = [await keyCaller(store), await keyCaller(store, { tier: 'admin' })];
  const attempts = [
    [`key:${key.id}`, { level: 'manage' }],
    [`key:${admin.id}`, { level: 'read' }],
    [MEMBER, { level: 'read', client: 'app', environment: 'dev' }],
    [MEMBER, { level: 'read', environment: '' }],
    [MEMBER, { level: 'read', expiresAt: '2020-01-01' }],
    ['member@example.com', { level: 'read' }],
  ];
  for (const [subject, terms] of attempts)
    await expect(async () => grant(store, subject, terms)).rejects.toMatchObject({ code: 'invalid_input' });
  for (const subject of ['user:nobody@example.com', 'group:none', 'key:none'])
    expect(await outcomeOf(grant(store, subject, { level: 'read' }))).toBe('not_found');
  const invited = {
    name: 'New',
    email: 'new@example.com',
    role: 'member',
    grants: [{ level: 'read' }],
    groups: ['none'],
  };
  expect(await outcomeOf(inviteUser(store, OPERATOR, invited))).toBe('not_found');
  expect([await store.db.orm.grant.count(), await store.db.orm.user.count()]).toEqual([0, 1]);
});

test('a manager gives nothing wider or longer than they have, by a grant or by a key, and each try is on record', async () => {
  const store = await devAndProd(await newStore());
  const [soon, end, late] = [1, 2, 3].map((hours) => fromNow(hours * HOUR));
  const manager = await (await memberWith(store, [{ level: 'manage', environment: 'dev', expiresAt: end }]))();
  const issue = (settings) =>
    issueKey(store, manager, { label: 'Key', tier: 'client', client: 'app', expiresAt: soon, ...settings });
  const give = (terms, until = soon) =>
    grant(store, MEMBER, { level: 'manage', expiresAt: until?.toISOString(), ...terms }, manager);
  const { id } = await issue();
  const tries = [
    () => give({ project: 'shop' }),
    () => give({}),
    () => give({ client: 'app' }, late),
    () => give({ client: 'app' }, null),
    () => issue({ expiresAt: undefined }),
    () => issue({ monitor: true }),
    () => issue({ client: undefined }),
    () => updateKey(store, manager, { id, expiresAt: late }),
  ];
  for (const attempt of tries) expect(await outcomeOf(attempt()), String(attempt)).toBe('forbidden');
  expect(await outcomeOf(give({ project: 'shop', environment: 'dev' }, end))).toBe('allowed');
  const refused = await events(store, { outcome: 'refused' });
  expect(new Set(refused.map(({ action }) => action))).toEqual(new Set(['grant.create', 'key.issue', 'key.update']));

  await grant(store, `key:${id}`, { level: 'read', client: 'vault' });
  expect(await outcomeOf(reissueKey(store, manager, { id, graceSeconds: 0 }))).toBe('forbidden');
  expect(await outcomeOf(updateKey(store, manager, { id, allowedModels: ['*'] }))).toBe('forbidden');
  expect((await getAccessOf(store, manager, { kind: 'key', id })).grants).toEqual([]);
  expect(await outcomeOf(revokeKeys(store, manager, { ids: [id] }))).toBe('allowed');
});

test('a reissued key has the grants of the old one, and reads the metrics if that did', async () => {
  const { store, gate, issue } = await newGate();
  await devAndProd(store);
  const old = await issue({ monitor: true });
  await grant(store, `key:${old.id}`, { level: 'write', environment: 'dev' });
  const { key } = await reissueKey(store, OPERATOR, { id: old.id, graceSeconds: 0 });
  const caller = await gate.pass({ key, route: '', ip: null, onCounted() {} }, (admitted) => admitted.caller);
  const attempts = [
    writeSecret(store, caller, { client: 'app', name: 'B', value: '' }),
    getKeyringMetrics(store, caller),
    getKeyring(store, caller),
    writeSecret(store, caller, { client: 'vault', name: 'B', value: '' }),
  ];
  expect(await Promise.all(attempts.map(outcomeOf))).toEqual(['allowed', 'allowed', 'forbidden', 'forbidden']);
});

test('a new client has neither the grants nor the history of a deleted one with its name', async () => {
  const store = await devAndProd(await newStore());
  const reader = await memberWith(store, [{ level: 'read', client: 'vault' }], 'reader@example.com');
  const manager = await memberWith(store, [{ level: 'manage', environment: 'dev' }]);
  await deleteClient(store, OPERATOR, { client: 'vault' });
  await createClient(store, await manager(), { name: 'vault', environment: 'dev' });
  for (const filter of [{}, { target: 'client:vault' }, { action: 'secret.write' }, { actor: 'operator' }]) {
    const { items } = await listEvents(store, await manager(), { limit: 100, ...filter });
    const ofVault = items.filter(({ target }) => target.includes('vault')).map(({ action }) => action);
    expect(ofVault).toEqual(filter.action || filter.actor ? [] : ['client.create']);
  }
  expect((await listClients(store, await reader(), { limit: 10 })).items).toEqual([]);
});

test('what a key did to another client stays hidden from the manager of its own', async () => {
  const { store, gate, issue } = await newGate();
  await devAndProd(store);
  const manager = await (await memberWith(store, [{ level: 'manage', client: 'app' }]))();
  const { id, key } = await issue({ client: 'app', rateLimitOverride: 4 });
  await grant(store, `key:${id}`, { level: 'read', client: 'vault' });
  await updateKey(store, manager, { id, debugEnabled: true });
  const paths = [
    'api/v1/clients/app/secrets/A',
    'api/v1/clients/vault/secrets/A',
    'v1/secret/data/vault',
    'v1/sys/internal/ui/mounts/secret/vault',
    'api/v1/clients/VAULT/export',
    'api/v1/projects/vault',
  ];
  for (const [index, path] of paths.entries()) {
    const request = { key, route: `GET /${path}`, ip: null, onCounted() {} };
    await gate.pass(request, ({ caller }) => tryRead(store, caller, index === 0 ? 'app' : 'vault')).catch(() => {});
  }
  const everything = async (caller) =>
    JSON.stringify([
      await listDebugRecords(store, caller, { id, limit: 10 }),
      await listExposure(store, caller, { actor: `key:${id}`, limit: 10 }),
      await listEvents(store, caller, { limit: 100 }),
    ]);
  expect(await everything(manager)).toMatch(/clients\/app\/secrets[^]*"app","name":"A"[^]*access\.refuse/);
  expect(await everything(manager)).not.toMatch(/vault/i);
  expect(await everything(OPERATOR)).toMatch(/data\/vault[^]*"vault","name":"A"[^]*VAULT/);
});

test('a member’s lists are filtered in the query, by every kind of scope, so each page is full', async () => {
  const store = await newStore();
  const labels = ['a', 'b', null].flatMap((project) =>
    ['x', 'y', null].map((environment) => ({ project, environment })),
  );
  for (const [index, each] of labels.entries()) {
    await createClient(store, OPERATOR, { name: `c${index}`, ...each });
    await put(store, 'A', '', { client: `c${index}` });
    await keyCaller(store, { client: `c${index}` });
  }
  const scopes = [{ project: 'a', environment: 'y' }, { project: 'b' }, { environment: 'x' }, { client: 'c8' }];
  const member = await (
    await memberWith(
      store,
      scopes.map((scope) => ({ level: 'manage', ...scope })),
    )
  )();
  const expected = ['c0', 'c1', 'c3', 'c4', 'c5', 'c6', 'c8'];
  async function paged(list, nameOf, query) {
    const pages = [];
    for (let cursor; cursor !== null;) {
      const page = await list(store, member, { limit: 3, cursor, ...query });
      pages.push(page.items.map(nameOf));
      cursor = page.nextCursor;
    }
    return [pages.map(({ length }) => length), pages.flat().sort()];
  }
  expect(await paged(listClients, ({ name }) => name)).toEqual([[3, 3, 1], expected]);
  expect(await paged(listKeys, ({ client }) => client)).toEqual([[3, 3, 1], expected]);
  const listNumbered = (...[, , query]) =>
    listEvents(store, member, { ...query, cursor: query.cursor && Number(query.cursor) });
  expect(await paged(listNumbered, ({ target }) => target.slice(-2), { action: 'client.create' })).toEqual([
    [3, 3, 1],
    expected,
  ]);
  expect((await searchSecrets(store, member, { search: 'a', limit: 7 })).map(({ client }) => client)).toEqual(expected);
  expect(await getReachedTotals(store, member)).toEqual({ clients: 7, secrets: 7 });
  expect(await listScopeChoices(store, member)).toMatchObject({
    clients: expected,
    labels: expect.toSatisfy((labels) => [...new Set(labels.flatMap(({ project }) => project ?? []))].join() === 'a,b'),
    everyClient: false,
  });
});

test('a grant for labels that no client has is given with a warning', async () => {
  const store = await devAndProd(await newStore());
  await memberWith(store, []);
  const warningFor = async (labels) =>
    (await grant(store, 'user:member@example.com', { level: 'read', ...labels })).warning;
  for (const labels of [{}, { environment: 'dev' }, { project: 'shop', environment: 'prod' }])
    expect(await warningFor(labels)).toBeUndefined();
  for (const labels of [{ environment: 'prdo' }, { project: 'blog', environment: 'prod' }])
    expect(await warningFor(labels)).toContain('No client is in');
});
