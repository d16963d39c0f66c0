import { expect, test } from 'vitest';
import { DAY } from '@/lib/base/time';
import { archiveOldEvents } from '@/lib/operations/audit/archive-events';
import { copySecrets } from '@/lib/operations/changes/copy-secrets';
import { purgeSecret, purgeVersion } from '@/lib/operations/changes/purge-secret';
import { listExposure } from '@/lib/operations/checklists/list-exposure';
import { createClient } from '@/lib/operations/clients/create-client';
import { deleteClient } from '@/lib/operations/clients/delete-client';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { parse } from '@/lib/pure/schemas/common';
import { exposureQuery, holderQuery } from '@/lib/pure/schemas/holders';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, include, storeOf, template, undo, valuesOf } from '@/test/support/changes';
import { asWithoutDigests, exposureOf } from '@/test/support/checklists';
import { travel } from '@/test/support/clock';
import { damage, events, manySecrets, newStore, tamper } from '@/test/support/store';
import { firstAdmin, keyCaller, memberWith, outcomeOf } from '@/test/support/users';
import { listHolders, summarizeHolders } from './list-holders';

const holders = async (store, name, client = 'app') =>
  Object.fromEntries(
    (await listHolders(store, OPERATOR, { client, name, limit: 100 })).items.map(({ actorName, version, current }) => [
      actorName,
      `${version} ${current ? 'current' : 'old'}`,
    ]),
  );
const keyOf = (store, label, client = 'app') => keyCaller(store, { label, client });
const read = (store, caller, name, version) => readSecretPlaintext(store, caller, { client: 'app', name, version });

test('after a change each program turns from old to current as it fetches, and the writer holds what they wrote', async () => {
  const store = await storeOf({ app: { A: 'one' } });
  const { caller: admin } = await firstAdmin(store);
  const [web, worker] = [await keyOf(store, 'web'), await keyOf(store, 'worker')];
  await valuesOf(store, 'app', web);
  await read(store, worker, 'A');
  await change(store, 'app', { set: { A: 'two' } }, admin);
  expect(await holders(store, 'A')).toEqual({ web: '1 old', worker: '1 old', Admin: '2 current' });
  await valuesOf(store, 'app', web);
  await read(store, web, 'A', 1);
  expect(await holders(store, 'A')).toEqual({ web: '2 current', worker: '1 old', Admin: '2 current' });

  const summary = () => summarizeHolders(store, OPERATOR, { client: 'app', name: 'A' });
  expect(await summary()).toMatchObject({
    total: 3,
    behind: 1,
    shown: [{ actorName: 'worker', active: true }, {}, {}],
  });
  await revokeKeys(store, OPERATOR, { ids: [worker.id] });
  expect(await summary()).toMatchObject({ behind: 0, shown: [{}, { actorName: 'worker', active: false }, {}] });
});

test('a checklist empties as values are changed or deleted, and not when the same value comes back', async () => {
  const store = await storeOf({ app: { A: 'one', B: 'two', C: 'three' } });
  const key = await keyOf(store, 'web');
  await valuesOf(store, 'app', key);
  expect(await exposureOf(store, key)).toEqual(['app/A', 'app/B', 'app/C']);
  const { revision } = await change(store, 'app', { set: { A: 'new', B: 'two' }, delete: ['C'] });
  expect([await exposureOf(store, key), await holders(store, 'C')]).toEqual([['app/B'], { web: '1 old' }]);
  await undo(store, 'app', revision);
  expect([await exposureOf(store, key), await holders(store, 'A')]).toEqual([
    ['app/A', 'app/B', 'app/C'],
    { web: '1 current' },
  ]);
});

test('a renamed secret keeps those who hold its value', async () => {
  const store = await storeOf({ app: { A: 'one' } });
  const [stale, key] = [await keyOf(store, 'stale'), await keyOf(store, 'web')];
  await read(store, stale, 'A');
  await change(store, 'app', { set: { A: 'two' } });
  await Promise.all([read(store, key, 'A'), read(store, key, 'A')]);
  await change(store, 'app', { rename: { A: 'B' } });
  expect([await exposureOf(store, stale), await exposureOf(store, key)]).toEqual([[], ['app/B']]);
});

test('a value counts where it is stored: the parts of a template, and an included secret', async () => {
  const store = await storeOf({ app: { OTHER: 'x' }, shared: { PASSWORD: 'one', UNUSED: 'x' } });
  await include(store, 'app', ['shared']);
  await change(store, 'app', { set: { URL: template('db://${PASSWORD}') } });
  const key = await keyOf(store, 'web');
  await read(store, key, 'URL');
  await read(store, key, 'PASSWORD');
  expect(await exposureOf(store, key)).toEqual(['app/URL', 'shared/PASSWORD']);
});

test('no one holds what they were refused, or what did not decrypt, and a copy is held where it was written', async () => {
  const store = await storeOf({ app: { A: 'one', BAD: 'two' }, other: {} });
  const { caller: admin } = await firstAdmin(store);
  const [key, stranger] = [await keyOf(store, 'web'), await keyOf(store, 'stranger', 'other')];
  await damage(store, 'BAD');
  const attempts = [read(store, stranger, 'A'), read(store, key, 'BAD'), valuesOf(store, 'app', key)];
  expect(await Promise.all(attempts.map(outcomeOf))).toEqual(['forbidden', 'does_not_decrypt', 'does_not_decrypt']);
  expect([await holders(store, 'A'), await holders(store, 'BAD')]).toEqual([{}, {}]);
  await copySecrets(store, admin, { client: 'other', from: 'app', names: ['A'] });
  expect((await listHolders(store, OPERATOR, { client: 'app', name: 'A', limit: 9 })).items).toMatchObject([
    { actorName: 'Admin', through: { client: 'other', name: 'A' } },
  ]);
  expect(await holders(store, 'A', 'other')).toEqual({ Admin: '1 current' });
});

/** `app/A` is removed and `gone` is deleted, and both names are used again. Their neighbours must not suffer. */
async function withReusedNames() {
  const store = await storeOf({ app: { A: '1', 'A.B': '1', A0: '1' }, gone: { A: '1' }, 'gone.2': { A: '1' } });
  const admin = await keyCaller(store, { tier: 'admin' });
  for (const client of ['app', 'gone', 'gone.2']) await valuesOf(store, client, admin);
  await change(store, 'app', { delete: ['A'] });
  await purgeSecret(store, OPERATOR, { client: 'app', name: 'A' });
  await deleteClient(store, OPERATOR, { client: 'gone' });
  await createClient(store, OPERATOR, { name: 'gone' });
  for (const client of ['app', 'gone']) await change(store, client, { set: { A: 'other' } });
  return { store, admin };
}

test('a name that is used again starts with no holders', async () => {
  const { store, admin } = await withReusedNames();
  expect(await exposureOf(store, admin)).toEqual(['app/A.B', 'app/A0', 'gone.2/A']);
});

async function asBeforeTheUpgrade(store) {
  await asWithoutDigests(store);
  await tamper(store, 'DELETE FROM holders');
  await tamper(store, 'UPDATE state SET upgrades = NULL, holders_seq = NULL');
}
const archive = async (store) => {
  travel(3 * DAY);
  await archiveOldEvents({ ...store, config: { auditRetentionDays: 1 } });
};

test('the upgrade finds in the log and its archives just what was kept as it happened, on two servers at once', async () => {
  const { store, admin } = await withReusedNames();
  await archive(store);
  await change(store, 'app', { set: { A0: '2' } }, admin);
  await valuesOf(store, 'gone', admin);
  const rows = () => store.db.orm.holder.findMany({ orderBy: { id: 'asc' } });
  const kept = await rows();
  await asBeforeTheUpgrade(store);
  await Promise.all([newStore({ location: store.location }), newStore({ location: store.location })]);
  expect([await rows(), kept.length, await store.db.orm.auditArchive.count()]).toEqual([kept, 4, 1]);
  expect((await newStore({ location: store.location })).logged).toEqual([]);
});

test('an archive that does not decrypt is named, and does not stop the upgrade', async () => {
  const { store, admin } = await withReusedNames();
  await archive(store);
  await valuesOf(store, 'gone', admin);
  await asBeforeTheUpgrade(store);
  await tamper(store, "UPDATE audit_archives SET events = 'damaged'");
  const upgraded = await newStore({ location: store.location });
  expect(upgraded.logged.join()).toMatch(/archive of events 1 to \d+ does not decrypt\. Holders will lack/);
  expect(await exposureOf(upgraded, admin)).toEqual(['app/A', 'gone/A']);
});

test('both lists are paged, past any number of values that have been changed', async () => {
  const store = await storeOf({ app: { ...manySecrets(300), Y: '1', Z: '1' } });
  const key = await keyOf(store, 'web');
  await valuesOf(store, 'app', key);
  await change(store, 'app', { set: Object.fromEntries(Object.keys(manySecrets(300)).map((name) => [name, 'new'])) });
  for (const email of ['o’neil+x@example.com', 'zed@example.com'])
    await read(store, await (await memberWith(store, [{ level: 'read' }], email))(), 'Z');
  async function inPages(list, schema, given) {
    const pages = [await list(parse(schema, { ...given, limit: 1 }))];
    while (pages.at(-1).nextCursor)
      pages.push(await list(parse(schema, { ...given, limit: 1, cursor: pages.at(-1).nextCursor })));
    return pages.flatMap(({ items }) => items);
  }
  const values = await inPages((query) => listExposure(store, OPERATOR, query), exposureQuery, {
    actor: `key:${key.id}`,
  });
  const actors = await inPages(
    (query) => listHolders(store, OPERATOR, { client: 'app', name: 'Z', ...query }),
    holderQuery,
  );
  expect(values.map(({ name }) => name)).toEqual(['Y', 'Z']);
  expect(actors.map(({ actor }) => actor)).toEqual([
    `key:${key.id}`,
    'user:o’neil+x@example.com',
    'user:zed@example.com',
  ]);
});

test('holders are for those who see a client’s history, and a manager’s checklist leaves out other clients', async () => {
  const store = await storeOf({ app: { A: '1' }, vault: { A: '1' } });
  const admin = await keyCaller(store, { tier: 'admin' });
  for (const client of ['app', 'vault']) await valuesOf(store, client, admin);
  const manager = await memberWith(store, [
    { level: 'manage', client: 'app' },
    { level: 'write', client: 'vault' },
  ]);
  const ask = async (caller, client) => outcomeOf(listHolders(store, await caller, { client, name: 'A', limit: 9 }));
  expect([await ask(manager(), 'app'), await ask(manager(), 'vault'), await ask(keyOf(store, 'web'), 'app')]).toEqual([
    'allowed',
    'forbidden',
    'forbidden',
  ]);
  expect(await exposureOf(store, admin, await manager())).toEqual(['app/A']);
});

test('secrets whose names look like API keys keep their holders apart, and no event has such a name', async () => {
  const [one, other] = ['A', 'B'].map((letter) => `sk-cap-${letter.repeat(52)}`);
  const store = await storeOf({ app: { [one]: '1', [other]: '2', 'disk-cap-threshold': '3' } });
  await read(store, await keyOf(store, 'web'), one);
  const worker = await keyOf(store, 'worker');
  await valuesOf(store, 'app', worker);
  expect([await holders(store, one), await holders(store, other), await holders(store, 'disk-cap-threshold')]).toEqual([
    { web: '1 current', worker: '1 current' },
    { worker: '1 current' },
    { worker: '1 current' },
  ]);
  expect(await exposureOf(store, worker)).toContain(`app/${other}`);
  expect(await events(store, { action: 'secret.read', target: `secret:app/${one}` })).toHaveLength(2);
  expect(JSON.stringify(await events(store))).not.toMatch(/A{52}|B{52}/);

  await change(store, 'app', { delete: [other] });
  await purgeSecret(store, OPERATOR, { client: 'app', name: other });
  await change(store, 'app', { set: { [other]: 'new' } });
  expect([await holders(store, other), Object.keys(await holders(store, one))]).toEqual([
    {},
    expect.arrayContaining(['web']),
  ]);
});

test('holders that 0.2.0 stored under a cut name are found again at the upgrade', async () => {
  const name = `sk-cap-${'A'.repeat(52)}`;
  const store = await storeOf({ app: { [name]: '1' } });
  const web = await keyOf(store, 'web');
  await read(store, web, name);
  await holders(store, name);
  await tamper(store, 'UPDATE holders SET name = ?, id = ?', ['sk-cap-…', `app/sk-cap-…/key:${web.id}`]);
  await tamper(store, 'UPDATE state SET upgrades = NULL, holders_seq = -1');
  expect(await holders(await newStore({ location: store.location }), name)).toEqual({ web: '1 current' });
});

test('a secret’s holders include those who have had its value elsewhere, as far as the caller sees those clients', async () => {
  const store = await storeOf({ app: { A: 'the same value' }, prod: { B: 'the same value' } });
  await valuesOf(store, 'app', await keyOf(store, 'web'));
  const manager = await (await memberWith(store, [{ level: 'manage', client: 'prod' }]))();
  const ask = async (caller) => (await listHolders(store, caller, { client: 'prod', name: 'B', limit: 9 })).items;
  expect([await ask(OPERATOR), await ask(manager)]).toMatchObject([
    [{ actorName: 'web', through: { client: 'app', name: 'A' } }],
    [],
  ]);
});

test('a holder is current by value after its version is removed, and old while it lacks a template’s part', async () => {
  const store = await storeOf({ app: { A: 'one', B: 'two', URL: template('db://${B}') } });
  await valuesOf(store, 'app', await keyOf(store, 'web'));
  await change(store, 'app', { set: { A: 'one', B: 'new' } });
  await purgeVersion(store, OPERATOR, { client: 'app', name: 'A', version: 1 });
  expect([await holders(store, 'A'), await holders(store, 'URL')]).toEqual([{ web: '1 current' }, { web: '1 old' }]);
});

test('an included secret has the holders of its home, for those who manage that', async () => {
  const store = await storeOf({ app: { A: 'deleted' }, shared: { A: 'one' } });
  await include(store, 'app', ['shared']);
  await change(store, 'app', { delete: ['A'] });
  await valuesOf(store, 'app', await keyOf(store, 'web'));
  expect(await holders(store, 'A')).toEqual({ web: '1 current' });
  const manager = await (await memberWith(store, [{ level: 'manage', client: 'app' }]))();
  await expect(listHolders(store, manager, { client: 'app', name: 'A', limit: 9 })).rejects.toThrow(
    'includes A from shared',
  );
});
