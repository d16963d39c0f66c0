import { expect, test } from 'vitest';
import { DAY, fromNow } from '@/lib/base/time';
import { listClientAccess } from '@/lib/operations/access/client-access';
import { countIncludedReaders } from '@/lib/operations/access/count-included-readers';
import { discardForgeries } from '@/lib/operations/access/discard-forgeries';
import { listEvents } from '@/lib/operations/audit/list-events';
import { listChanges } from '@/lib/operations/changes/list-changes';
import { setNote } from '@/lib/operations/changes/set-note';
import { listSecrets } from '@/lib/operations/secrets/list-secrets';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, include, storeOf, valuesOf } from '@/test/support/changes';
import { events, tamper } from '@/test/support/store';
import { grant, keyCaller, memberWith, outcomeOf } from '@/test/support/users';
import { deleteClient } from './delete-client';
import { listIncluders } from './list-includers';
import { getClient } from './summarize-clients';
import { updateClient } from './update-client';

async function sharing() {
  const store = await storeOf({ mail: { HOST: 'mail', PASS: 'one' }, other: { PASS: 'two' }, app: { HOST: 'own' } });
  await include(store, 'app', ['mail']);
  return store;
}
const read = (store, caller, name, more) => readSecretPlaintext(store, caller, { client: 'app', name, ...more });

test('a client’s own secret wins, then that of the later include', async () => {
  const store = await sharing();
  expect(await valuesOf(store, 'app')).toEqual({ HOST: 'own', PASS: 'one' });
  expect((await include(store, 'app', ['mail', 'other'])).includes).toEqual(['mail', 'other']);
  expect((await read(store, OPERATOR, 'PASS')).value).toBe('two');
  await include(store, 'app', ['other', 'mail']);
  await change(store, 'app', { delete: ['HOST'] });
  expect(await valuesOf(store, 'app')).toEqual({ HOST: 'mail', PASS: 'one' });
  await include(store, 'app', []);
  expect(await valuesOf(store, 'app')).toEqual({});
});

test('a shared value is changed once, and every client that includes it gets a new revision', async () => {
  const store = await sharing();
  await include(store, 'other', ['mail']);
  const revisions = () =>
    Promise.all(['app', 'other'].map(async (client) => (await getClient(store, OPERATOR, { client })).revision));
  const before = await revisions();
  await change(store, 'mail', { set: { PASS: 'new', HOST: 'new' } });
  expect([(await valuesOf(store, 'app')).PASS, (await valuesOf(store, 'other')).HOST]).toEqual(['new', 'new']);
  expect(await revisions()).toEqual(before.map((revision) => revision + 1));
});

test('a reader gets the included values, and nothing else of their home', async () => {
  const store = await sharing();
  await change(store, 'mail', { set: { PASS: 'newer' } });
  await setNote(store, OPERATOR, { client: 'mail', name: 'PASS', note: 'For the mail team' });
  const key = await keyCaller(store, { client: 'app' });
  expect(await read(store, key, 'PASS')).toMatchObject({ value: 'newer', version: 2, from: 'mail' });
  expect((await listSecrets(store, key, { client: 'app', limit: 10 })).items).toMatchObject([
    { name: 'HOST', overrides: 'mail' },
    { name: 'PASS', from: 'mail', note: '' },
  ]);
  const writer = await memberWith(store, [{ level: 'write', client: 'app' }]);
  const asWriter = await writer();
  const attempts = [
    read(store, key, 'PASS', { version: 1 }),
    read(store, key, 'HOST', { client: 'mail' }),
    listChanges(store, key, { client: 'mail', limit: 1 }),
    change(store, 'app', { delete: ['PASS'] }, asWriter),
  ];
  expect(await Promise.all(attempts.map(outcomeOf))).toEqual(['not_found', 'forbidden', 'forbidden', 'not_found']);
  await change(store, 'app', { set: { PASS: 'override' } }, await writer());
  expect((await valuesOf(store, 'mail')).PASS).toBe('newer');
});

test('a new include takes manage on both, with no end, and one that stays or goes takes it on the client alone', async () => {
  const store = await sharing();
  const outcomeWith = async (email, grants, includes) => {
    const member = await memberWith(store, grants, `${email}@example.com`);
    return outcomeOf(include(store, 'app', includes, await member()));
  };
  const on = (client, level = 'manage', expiresAt) => ({ level, client, expiresAt });
  expect(await outcomeWith('a', [on('app'), on('other', 'write')], ['other'])).toBe('forbidden');
  expect(await outcomeWith('b', [on('app', 'write'), on('other')], ['other'])).toBe('forbidden');
  expect(await outcomeWith('c', [on('app')], ['other'])).toBe('not_found');
  expect(await outcomeWith('d', [on('app'), on('other', 'manage', fromNow(DAY))], ['other'])).toBe('forbidden');
  expect(await events(store, { action: 'client.include', outcome: 'refused' })).toHaveLength(4);
  expect(await outcomeWith('e', [on('app'), on('other')], ['mail', 'other'])).toBe('allowed');
  expect(await outcomeWith('f', [on('app')], ['other'])).toBe('allowed');
  expect(await outcomeWith('g', [on('app')], ['mail'])).toBe('not_found');

  const manager = await memberWith(store, [on('app')]);
  const both = { client: 'app', includes: [], project: 'shop' };
  expect(await outcomeOf(updateClient(store, await manager(), both))).toBe('forbidden');
  expect(await getClient(store, OPERATOR, { client: 'app' })).toMatchObject({ includes: ['other'], project: null });
});

test('includes form no chain, and a refused one leaves the labels of the same request unchanged', async () => {
  const store = await sharing();
  const attempts = [
    ['app', ['app']],
    ['mail', ['other']],
    ['other', ['app']],
    ['app', ['none']],
  ].map(([client, includes]) => outcomeOf(updateClient(store, OPERATOR, { client, includes, project: 'shop' })));
  expect(await Promise.all(attempts)).toEqual(['invalid_input', 'conflict', 'conflict', 'not_found']);
  expect(await store.db.orm.client.count({ where: { project: 'shop' } })).toBe(0);
});

test('two clients that include each other at the same moment form no cycle', async () => {
  const store = await storeOf({ a: {}, b: {} });
  const outcomes = await Promise.all([include(store, 'a', ['b']), include(store, 'b', ['a'])].map(outcomeOf));
  expect(outcomes.sort()).toEqual(['allowed', 'conflict']);
});

test('a client cannot be deleted while it is included', async () => {
  const store = await sharing();
  await expect(deleteClient(store, OPERATOR, { client: 'mail' })).rejects.toThrow('included by 1 client');
  await deleteClient(store, OPERATOR, { client: 'app' });
  expect(await outcomeOf(deleteClient(store, OPERATOR, { client: 'mail' }))).toBe('allowed');
});

test('the history of an included secret shows each read through another client, to its manager too', async () => {
  const store = await sharing();
  const key = await keyCaller(store, { client: 'app' });
  await read(store, key, 'PASS');
  await valuesOf(store, 'app', key);
  const manager = await memberWith(store, [{ level: 'manage', client: 'mail' }]);
  const { items } = await listEvents(store, await manager(), { action: 'secret.read', limit: 10 });
  expect(items.map(({ actor, target, details }) => [actor, target, details])).toEqual([
    [`key:${key.id}`, 'secret:mail/PASS', { version: 1, via: 'export', through: 'app' }],
    [`key:${key.id}`, 'secret:mail/PASS', { version: 1, through: 'app' }],
  ]);
  expect(await events(store, { target: 'client:mail', action: 'client.include' })).toMatchObject([
    { target: 'client:app', details: { access: 'it now includes mail' } },
  ]);
});

test('an included client lists who includes it, and counts their readers among its own', async () => {
  const store = await sharing();
  const [bound, granted] = [await keyCaller(store, { client: 'app' }), await keyCaller(store, {})];
  await keyCaller(store, { client: 'other' });
  for (const { id } of [bound, granted]) await grant(store, `key:${id}`, { level: 'write', client: 'app' });
  const lister = await memberWith(store, [{ level: 'list' }], 'lister@example.com');
  const reader = await memberWith(store, [{ level: 'read', client: 'mail' }], 'reader@example.com');
  const manager = await memberWith(store, [{ level: 'manage', client: 'mail' }]);
  await memberWith(store, [{ level: 'manage', client: 'app' }], 'app@example.com');

  const { items } = await listClientAccess(store, await manager(), { client: 'mail', limit: 100 });
  const through = items.filter((record) => record.through === 'include:app');
  expect(new Set(through.map(({ subject, level, grant: given }) => `${subject} ${level} ${given}`))).toEqual(
    new Set([`key:${bound.id}`, `key:${granted.id}`, 'user:app@example.com'].map((subject) => `${subject} read null`)),
  );
  expect(await countIncludedReaders(store, await manager(), { client: 'mail' })).toBe(3);
  const seenBy = async (member) => listIncluders(store, await member(), { client: 'mail' });
  expect(await Promise.all([lister, manager, reader].map(seenBy))).toEqual([
    { named: [{ name: 'app', open: true }], others: 0 },
    { named: [{ name: 'app', open: false }], others: 0 },
    { named: [], others: 1 },
  ]);
});

test('an include that was changed in the database gives no value, until it is set again or discarded', async () => {
  const store = await sharing();
  const { id } = await getClient(store, OPERATOR, { client: 'other' });
  const forge = () => tamper(store, 'UPDATE includes SET included_id = ?', [id]);
  await forge();
  expect(await Promise.all([valuesOf(store, 'app'), read(store, OPERATOR, 'PASS')].map(outcomeOf))).toEqual([
    'forged',
    'forged',
  ]);
  expect(await events(store, { action: 'rights.forged' })).toHaveLength(1);
  const manager = await memberWith(store, [{ level: 'manage', client: 'app' }]);
  expect(await outcomeOf(include(store, 'app', ['other'], await manager()))).toBe('not_found');

  await include(store, 'app', ['mail']);
  expect((await valuesOf(store, 'app')).PASS).toBe('one');
  await forge();
  await discardForgeries(store, OPERATOR);
  expect(await valuesOf(store, 'app')).toEqual({ HOST: 'own' });
});
