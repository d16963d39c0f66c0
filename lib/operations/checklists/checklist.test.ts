import { expect, test } from 'vitest';
import { MINUTE } from '@/lib/base/time';
import { purgeSecret, purgeVersion } from '@/lib/operations/changes/purge-secret';
import { restoreVersion } from '@/lib/operations/changes/restore-version';
import { deleteClient } from '@/lib/operations/clients/delete-client';
import { toKeyCaller } from '@/lib/operations/keys/find-bearer';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { findKey } from '@/lib/operations/keys/key-record';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { findValues } from '@/lib/operations/values/find-values';
import { tables } from '@/lib/store/db/tables';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, include, storeOf, template, undo, valuesOf } from '@/test/support/changes';
import { asWithoutDigests, checklistOf, exposureOf, markSetting, replaceKeys } from '@/test/support/checklists';
import { travel } from '@/test/support/clock';
import { damage, events, manySecrets, newStore, rotate, tamper } from '@/test/support/store';
import { firstAdmin, keyCaller, memberWith, outcomeOf } from '@/test/support/users';
import { confirmRevoked } from './confirm-revoked';
import { getChecklist, listLeaks } from './leaks';
import { listChecklist, listExposure } from './list-exposure';
import { reportLeak } from './report-leak';

const [LEAKED, NEW] = ['the-leaked-password', 'the-new-password'];

/** A key that has fetched `app`. */
async function fetched(clients) {
  const store = await storeOf(clients);
  const key = await keyCaller(store, { label: 'web', client: 'app' });
  await valuesOf(store, 'app', key);
  const set = (client, values, caller) => change(store, client, { set: values }, caller);
  return { store, key, set, actor: `key:${key.id}` };
}

test('a typo that was fetched and undone, or a restored version, leaves the leaked value on the list', async () => {
  const { store, key, set } = await fetched({ app: { A: LEAKED } });
  const { revision } = await set('app', { A: 'a typo' });
  await valuesOf(store, 'app', key);
  await undo(store, 'app', revision);
  expect(await checklistOf(store, key)).toEqual(['app/A in_use', 'app/A replaced']);
  await set('app', { A: NEW });
  expect(await exposureOf(store, key)).toEqual([]);
  await restoreVersion(store, OPERATOR, { client: 'app', name: 'A', version: 1 });
  expect(await exposureOf(store, key)).toEqual(['app/A']);
});

test.each([LEAKED, 'pin'])('a value that is saved again and renamed stays, also through an undo: %s', async (value) => {
  const { store, key, set } = await fetched({ app: { A: value } });
  for (const A of [NEW, value]) await set('app', { A });
  const { revision } = await change(store, 'app', { rename: { A: 'B' } });
  const later = await keyCaller(store, { client: 'app' });
  await valuesOf(store, 'app', later);
  expect(await exposureOf(store, key)).toEqual(['app/B']);
  await undo(store, 'app', revision);
  expect(await exposureOf(store, later)).toEqual(['app/A']);
});

test('the value counts in other clients and under other names, a short one only under its own', async () => {
  const { store, key, actor } = await fetched({
    app: { A: LEAKED, PIN: '1234567', EMPTY: '' },
    prod: { OTHER: LEAKED, PIN: '1234567', COUNT: '1234567', EMPTY: '' },
  });
  // Reads that wait in the inbox must be filed before their versions go.
  const crowd = await keyCaller(store, { client: 'app' });
  await Promise.all([valuesOf(store, 'app', crowd), valuesOf(store, 'app', key)]);
  await deleteClient(store, OPERATOR, { client: 'app' });
  expect(await exposureOf(store, crowd)).toEqual(['prod/OTHER', 'prod/PIN']);
  expect((await listExposure(store, OPERATOR, { actor, limit: 1 })).items).toMatchObject([
    { client: 'prod', name: 'OTHER', version: 1, through: { client: 'app', name: 'A' } },
  ]);
});

test('an included secret with that value is on the list before a deletion brings it into force', async () => {
  const { store, key } = await fetched({ app: { A: LEAKED }, shared: { A: LEAKED } });
  await include(store, 'app', ['shared']);
  await change(store, 'app', { delete: ['A'] });
  expect(await checklistOf(store, key)).toEqual(['shared/A in_use']);
});

test('a template leaves the list with its secret part, but not with a setting, and not if its own text is secret', async () => {
  const parts = { A: LEAKED, PORT: '5432' };
  const templates = {
    URL: template('db://app:${A}@db:${PORT}'),
    OUTER: template('${URL}/shop'),
    OWN: template('db://app:typed-in@${A}'),
  };
  const { store, key, set } = await fetched({ app: { ...parts, ...templates } });
  await markSetting(store, 'app', 'PORT');
  await set('app', { PORT: '6432' });
  expect(await exposureOf(store, key)).toEqual(['app/A', 'app/OUTER', 'app/OWN', 'app/URL']);
  await set('app', { A: NEW });
  expect(await checklistOf(store, key)).toEqual(['app/OWN in_use', 'app/A replaced']);
});

test('a value stays when it is made a template, and when a template’s value is stored as text', async () => {
  const url = `db://app:${LEAKED}@db`;
  const { store, key, set } = await fetched({ app: { URL: url }, prod: {} });
  await set('app', { A: LEAKED, URL: template('db://app:${A}@db') });
  expect(await exposureOf(store, key)).toEqual(['app/URL']);
  const later = await keyCaller(store, { client: 'app' });
  await valuesOf(store, 'app', later);
  await set('prod', { FLAT: url });
  await set('app', { A: NEW });
  expect(await exposureOf(store, later)).toEqual(['prod/FLAT']);
});

test('an included template is a place of the client that gives it a part of its own', async () => {
  const store = await storeOf({
    app: { A: LEAKED },
    plain: {},
    shared: { A: 'the-shared-one', URL: template('db://u:${A}@db') },
  });
  for (const client of ['app', 'plain']) await include(store, client, ['shared']);
  const [own, other] = [await keyCaller(store, { client: 'app' }), await keyCaller(store, { client: 'plain' })];
  await Promise.all([valuesOf(store, 'app', own), valuesOf(store, 'plain', other)]);
  expect([await exposureOf(store, own), await exposureOf(store, other)]).toEqual([
    ['app/A', 'app/URL'],
    ['shared/A', 'shared/URL'],
  ]);
  await include(store, 'app', []);
  expect(await exposureOf(store, own)).toEqual(['app/A']);
});

test('a setting is on no list, keeps its mark under a new name, and loses it when its name is used again', async () => {
  const { store, key, set } = await fetched({ app: { A: LEAKED, MODE: 'production' } });
  await markSetting(store, 'app', 'MODE');
  await change(store, 'app', { rename: { MODE: 'STAGE' } });
  expect(await checklistOf(store, key)).toEqual(['app/A in_use']);
  await set('app', { MODE: 'production' });
  expect(await exposureOf(store, key)).toEqual(['app/A', 'app/MODE']);
  expect(await events(store, { action: 'secret.sensitive' })).toHaveLength(2);
});

test('only a person’s word makes a replaced value revoked, on every list, until it is stored again', async () => {
  const { store, key, set, actor } = await fetched({ app: { A: LEAKED }, prod: { A: LEAKED } });
  const other = await keyCaller(store, { client: 'prod' });
  await valuesOf(store, 'prod', other);
  const confirm = () => confirmRevoked(store, OPERATOR, { actor, values: [{ client: 'app', name: 'A', version: 1 }] });
  await set('app', { A: NEW });
  expect([await outcomeOf(confirm()), await checklistOf(store, key)]).toEqual(['conflict', ['prod/A in_use']]);
  const { revision } = await set('prod', { A: NEW });
  expect(await listExposure(store, OPERATOR, { actor, limit: 9 })).toMatchObject({ items: [], replaced: 1 });
  await confirm();
  await confirm();
  expect([await checklistOf(store, key), await checklistOf(store, other)]).toEqual([
    ['app/A revoked'],
    ['prod/A revoked'],
  ]);
  expect(await events(store, { action: 'exposure.confirm' })).toMatchObject([
    { target: 'secret:app/A', details: { version: 1 } },
  ]);
  await undo(store, 'prod', revision);
  await set('prod', { A: NEW });
  expect(await checklistOf(store, key)).toEqual(['app/A replaced']);
});

/** A user who has issued an admin key, with which another key was made, which has fetched `app`. */
async function withLeaver(clients) {
  const store = await storeOf(clients);
  const { caller: leaver } = await firstAdmin(store);
  const issue = async (by, settings) => {
    const { id } = await issueKey(store, by, { label: 'Theirs', ...settings });
    return toKeyCaller({ ...(await findKey(store.db.orm, id)), client: settings.client ?? null }, null);
  };
  const child = await issue(await issue(leaver, { tier: 'admin' }), { tier: 'client', client: 'app' });
  await valuesOf(store, 'app', child);
  return { store, child, actor: `user:${leaver.email}` };
}

test('a user’s list has what their keys have fetched, and the keys that were made with those', async () => {
  const { store, child, actor } = await withLeaver({ app: { A: LEAKED }, other: { B: NEW } });
  await valuesOf(store, 'other', await keyCaller(store, { client: 'other' }));
  expect((await listExposure(store, OPERATOR, { actor, limit: 9 })).items).toMatchObject([
    { name: 'A', key: child.id },
  ]);
});

test('a manager is told that there is more, and cannot test a guess against other clients', async () => {
  const { store, key, set, actor } = await fetched({ app: { A: LEAKED }, prod: { B: 'guess-me-if-you-can' } });
  const manager = await (await memberWith(store, [{ level: 'manage', client: 'app' }]))();
  const seen = (who = actor, caller = manager) => listExposure(store, caller, { actor: who, limit: 9 });
  await set('app', { GUESS: 'guess-me-if-you-can' }, manager);
  await set('app', { LEFT: 'guess-me-', RIGHT: 'if-you-can', BOTH: template('${LEFT}${RIGHT}') }, manager);
  await valuesOf(store, 'app', key);
  const inProd = await keyCaller(store, { client: 'prod' });
  await valuesOf(store, 'prod', inProd);
  expect([(await seen()).hidden, await seen(`key:${inProd.id}`)]).toMatchObject([
    'unknown',
    { items: [], hidden: 'yes' },
  ]);

  await set('prod', { A: LEAKED });
  await change(store, 'app', { delete: ['A', 'GUESS', 'LEFT', 'RIGHT', 'BOTH'] });
  expect([await seen(), (await seen(actor, OPERATOR)).hidden]).toMatchObject([{ items: [], hidden: 'yes' }, 'no']);
  expect(JSON.stringify(await listChecklist(store, manager, { actor, limit: 9 }))).not.toContain('prod');
});

test('a reported value has a list of all its places, with a template’s parts, until it is revoked', async () => {
  const store = await storeOf({ app: { A: LEAKED, URL: template('db://u:${A}@db') }, prod: { B: LEAKED } });
  const report = () => reportLeak(store, OPERATOR, { values: [{ client: 'app', name: 'URL', version: 1 }] });
  const { actor } = await report();
  expect([await report(), await exposureOf(store, actor)]).toEqual([{ actor }, ['app/A', 'app/URL', 'prod/B']]);
  await change(store, 'app', { set: { A: NEW } });
  await change(store, 'prod', { set: { B: NEW } });
  expect(await listLeaks(store, OPERATOR)).toMatchObject([{ name: 'A, URL', counts: { in_use: 0, replaced: 2 } }]);
  await confirmRevoked(store, OPERATOR, { actor, values: (await getChecklist(store, OPERATOR, { actor })).items });
  expect(await listLeaks(store, OPERATOR)).toEqual([]);
});

test('lists outlast both rotations, also for a value that was removed for good, and no digest does', async () => {
  const { store, key, set, actor } = await fetched({
    app: { A: LEAKED, B: 'pin', URL: template('db://u:${B}@db'), C: 'revoked-value' },
  });
  await set('app', { A: NEW, C: NEW });
  await confirmRevoked(store, OPERATOR, { actor, values: [{ client: 'app', name: 'C', version: 1 }] });
  await purgeVersion(store, OPERATOR, { client: 'app', name: 'A', version: 1 });
  async function stored() {
    const cells = [];
    for (const { name, columns } of tables)
      for (const column of columns.filter(({ digest, sketch }) => digest || sketch))
        for (const { cell } of await store.db.sql.all(`SELECT "${column.name}" AS cell FROM ${name}`)) cells.push(cell);
    return cells.filter(Boolean);
  }
  const before = await stored();
  await rotate(store);
  for (let left = 2; left > 0; left--) await replaceKeys(store);
  expect([before.length, (await stored()).filter((cell) => before.includes(cell))]).toEqual([20, []]);
  await set('app', { AGAIN: LEAKED });
  expect(await checklistOf(store, key)).toEqual([
    'app/AGAIN in_use',
    'app/B in_use',
    'app/URL in_use',
    'app/C revoked',
  ]);
  expect((await findValues(store, OPERATOR, { text: 'db://u:pin@db revoked-value' })).items).toHaveLength(2);
});

test('the upgrade works out the same lists, opens a leak that was closed too soon, and says what it cannot know', async () => {
  const clients = {
    app: { A: LEAKED, B: 'pin', GONE: 'purged-value', BAD: 'damaged-value', URL: template('db://u:${A}@db') },
    prod: { C: LEAKED },
  };
  const { store, child, actor } = await withLeaver(clients);
  await change(store, 'app', { set: { A: NEW }, rename: { B: 'PIN' }, delete: ['GONE'] });
  await valuesOf(store, 'app', child);
  await purgeSecret(store, OPERATOR, { client: 'app', name: 'GONE' });
  travel(MINUTE);
  await change(store, 'app', { set: { GONE: 'never-fetched' } });
  await revokeKeys(store, OPERATOR, { ids: [child.id], leaked: true });
  const before = await checklistOf(store, actor);
  await asWithoutDigests(store);
  await tamper(store, 'DELETE FROM leaks');
  await damage(store, 'BAD');
  const [upgraded] = await Promise.all([
    newStore({ location: store.location }),
    newStore({ location: store.location }),
  ]);
  expect(await checklistOf(upgraded, actor)).toEqual(before);
  expect(before).toEqual([
    ...['app/A', 'app/BAD', 'app/PIN', 'app/URL', 'prod/C'].map((place) => `${place} in_use`),
    'app/B replaced',
    'app/GONE replaced',
  ]);
  expect(await listLeaks(upgraded, OPERATOR)).toMatchObject([{ actor: `key:${child.id}` }]);
  expect((await findValues(upgraded, OPERATOR, { text: `db://u:${NEW}@db` })).items).toMatchObject([
    { name: 'A' },
    { name: 'URL' },
  ]);
});

test('a list that is longer than one query misses no template and no revocation', async () => {
  const { store, set, actor } = await fetched({
    app: { ...manySecrets(2100), A: LEAKED, URL: template('db://${S1}@db') },
  });
  const counts = async () => (await listChecklist(store, OPERATOR, { actor, limit: 1 })).counts;
  await set('app', { A: NEW });
  await confirmRevoked(store, OPERATOR, { actor, values: [{ client: 'app', name: 'A', version: 1 }] });
  expect(await counts()).toEqual({ in_use: 2101, replaced: 0, revoked: 1 });
  await change(store, 'app', { delete: [...Object.keys(manySecrets(2100)), 'URL'] });
  expect(await counts()).toEqual({ in_use: 0, replaced: 2101, revoked: 1 });
});

test('a confirmation does not outlast the return of a template with a credential of its own', async () => {
  const [old, safe] = [template('db://app:typed-in@${HOST}'), template('db://app@${HOST}')];
  const { store, key, set, actor } = await fetched({ app: { HOST: 'db', URL: old } });
  await set('app', { URL: safe });
  await confirmRevoked(store, OPERATOR, { actor, values: [{ client: 'app', name: 'URL', version: 1 }] });
  for (const URL of [old, safe]) await set('app', { URL });
  expect(await checklistOf(store, key)).toEqual(['app/HOST in_use', 'app/URL replaced']);
});
