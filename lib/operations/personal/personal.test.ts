import { expect, test } from 'vitest';
import { changeSecrets } from '@/lib/operations/changes/edit-secrets';
import { putSecrets } from '@/lib/operations/changes/put-secrets';
import { createClient } from '@/lib/operations/clients/create-client';
import { deleteClient } from '@/lib/operations/clients/delete-client';
import { updateClient } from '@/lib/operations/clients/update-client';
import { exportSecretsPlaintext, fetchFilePlaintext } from '@/lib/operations/fetching/export-secrets';
import { waitForChange } from '@/lib/operations/fetching/wait-for-change';
import { listHolders } from '@/lib/operations/holders/list-holders';
import { importPersonal } from '@/lib/operations/imports/import-personal';
import { importSecrets } from '@/lib/operations/imports/import-secrets';
import { destroyDataKey } from '@/lib/operations/rotation/destroy-data-key';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { updateUser } from '@/lib/operations/users/change-user';
import { OPERATOR } from '@/lib/store/rights/caller';
import { newGate } from '@/test/support/gate';
import { personalKey } from '@/test/support/logins';
import { events, getAll, importText, manySecrets, put, rotate, tamper } from '@/test/support/store';
import { grant, joined, outcomeOf } from '@/test/support/users';
import { listPersonal } from './list-personal';
import { revealPersonalPlaintext } from './reveal-personal';
import { deletePersonal, setPersonal } from './set-personal';

const SHARED = { HOST: 'db.internal', PORT: '5432', URL: 'pg://db.internal:5432' };
const MINE = { ...SHARED, HOST: 'my-laptop', URL: 'pg://my-laptop:5432' };
const client = 'app';

/** Two members with `level` on the client. The first has a personal HOST. */
async function start(level = 'read') {
  const gate = await newGate();
  const { store, as } = gate;
  await createClient(store, OPERATOR, { name: client });
  await importText(store, 'HOST=db.internal\nPORT=5432\nURL=pg://${HOST}:${PORT}', { templates: true });
  async function member(email) {
    const { caller: session } = await joined(store, 'member', email);
    await grant(store, `user:${email}`, { level });
    const key = await personalKey(store, session);
    const does = (operation, input) => as(key, (caller) => operation(store, caller, { client, ...input }));
    const gets = async (more) =>
      JSON.parse((await does(exportSecretsPlaintext, { format: 'json', ...more })).plaintext);
    return { session: { ...session, grants: undefined }, key, does, gets };
  }
  const [me, other] = [await member('me@example.com'), await member('other@example.com')];
  expect(await me.does(setPersonal, { name: 'HOST', value: 'my-laptop' })).toEqual({ name: 'HOST', overrides: true });
  return { ...gate, me, other };
}

test('a personal value goes into its owner’s templates, and to nobody else, even in the same moment', async () => {
  const { store, as, issue, me, other } = await start();
  const key = await issue({ client });
  const fetchAs = async (caller) =>
    JSON.parse((await exportSecretsPlaintext(store, caller, { client, format: 'json' })).plaintext);
  for (let round = 0; round < 5; round++)
    expect(
      await Promise.all([
        me.gets(),
        other.gets(),
        as(key, fetchAs),
        fetchAs(me.session),
        me.gets({ personal: false }),
        me.gets(),
      ]),
    ).toEqual([MINE, SHARED, SHARED, SHARED, SHARED, MINE]);
  expect((await other.does(listPersonal)).items).toEqual([]);
  expect(await outcomeOf(as(key, (caller) => setPersonal(store, caller, { client, name: 'A', value: '' })))).toBe(
    'forbidden',
  );
  await me.does(deletePersonal, { name: 'HOST' });
  expect(await me.gets()).toEqual(SHARED);
});

test('one secret is read as an export gives it, and a numbered version is the shared one', async () => {
  const { me, other } = await start();
  const read = (name, more) => me.does(readSecretPlaintext, { name, ...more });
  expect(await read('HOST')).toMatchObject({ value: 'my-laptop', version: 0, personal: ['HOST'] });
  expect(await read('URL')).toMatchObject({ value: MINE.URL, version: 1, personal: ['HOST'] });
  expect(await read('PORT')).not.toHaveProperty('personal');
  for (const more of [{ version: 1 }, { personal: false }]) expect((await read('URL', more)).value).toBe(SHARED.URL);
  expect((await other.does(readSecretPlaintext, { name: 'URL' })).value).toBe(SHARED.URL);
});

test('each read is on record without the value, and makes nobody a holder of the shared one', async () => {
  const { store, me } = await start();
  await me.gets();
  await me.does(readSecretPlaintext, { name: 'URL' });
  expect(await revealPersonalPlaintext(store, me.session, { client, name: 'HOST' })).toBe('my-laptop');
  const all = await events(store);
  expect(all.find(({ action }) => action === 'secret.export').details).toMatchObject({
    names: ['PORT', 'URL'],
    personal: ['HOST'],
  });
  expect(all.filter(({ action }) => action === 'personal.read')).toHaveLength(2);
  expect(JSON.stringify(all)).not.toContain('my-laptop');
  const holders = async (name) =>
    (await listHolders(store, OPERATOR, { client, name, limit: 9 })).items.map(({ actor }) => actor);
  expect([await holders('HOST'), await holders('PORT')]).toEqual([[], ['user:me@example.com']]);
});

test('it reaches into a large client, an included template, and a name that the client lacks', async () => {
  const { store, me } = await start();
  const large = Object.fromEntries(Array.from({ length: 10 }, (_, at) => [`L${at}`, 'x'.repeat(250_000)]));
  await createClient(store, OPERATOR, { name: 'large' });
  await importText(store, JSON.stringify({ ...manySecrets(150), ...large }), { client: 'large' });
  await updateClient(store, OPERATOR, { client: 'large', includes: [client] });
  const own = { HOST: 'my-laptop', S7: '', EXTRA: '\0🔑' };
  for (const [name, value] of Object.entries(own)) await me.does(setPersonal, { client: 'large', name, value });
  expect(await me.gets({ client: 'large' })).toEqual({ ...manySecrets(150), ...large, ...MINE, ...own });
  expect((await me.does(listPersonal, { client: 'large' })).items.map(({ overrides }) => overrides)).toEqual([
    false,
    true,
    true,
  ]);
});

test('a change wakes its owner’s wait, and moves nobody else’s tag', async () => {
  const { as, store, me, other } = await start();
  const tagOf = async ({ does }) => (await does(fetchFilePlaintext, { format: 'json' })).tag;
  const [mine, theirs] = [await tagOf(me), await tagOf(other)];
  let asked;
  const begun = new Promise((resolve) => (asked = resolve));
  const waiting = as(me.key, (caller) =>
    waitForChange(
      store,
      caller,
      { client, format: 'json', wait: 55 },
      { has: (tag) => asked() ?? tag === mine, again: async () => caller, signal: new AbortController().signal },
    ),
  );
  await begun;
  await me.does(setPersonal, { name: 'HOST', value: 'another' });
  expect(await waiting).toHaveProperty('caller');
  expect([(await tagOf(me)) === mine, await tagOf(other)]).toEqual([false, theirs]);
});

test('exporting, editing and writing all back shares no personal value', async () => {
  const { store, me } = await start('write');
  await me.does(setPersonal, { name: 'TOKEN', value: 'only mine' });
  const edited = { ...(await me.gets()), NEW: 'one' };
  expect(await me.does(importSecrets, { bytes: Buffer.from(JSON.stringify(edited)) })).toMatchObject({
    added: ['NEW'],
    changed: [],
    leftOut: ['HOST', 'TOKEN', 'URL'],
  });
  await me.does(putSecrets, { plaintexts: new Map(Object.entries({ ...edited, NEW: 'two' })), replace: true });
  expect(await getAll(store)).toEqual({ ...SHARED, NEW: 'two' });
});

test('it follows its secret to a new name', async () => {
  const { store, me } = await start();
  const set = [['URL', { value: 'pg://${DB_HOST}:${PORT}', template: true }]];
  await changeSecrets(store, OPERATOR, { client, rename: [['HOST', 'DB_HOST']], set });
  expect(await me.gets()).toEqual({ DB_HOST: 'my-laptop', PORT: '5432', URL: MINE.URL });
});

test('an import stores only what differs, so that the rest follows a rotation', async () => {
  const { store, me } = await start();
  const bytes = Buffer.from('HOST=elsewhere\nPORT=5432\nDEBUG=1');
  const result = { added: ['DEBUG'], changed: ['HOST'], unchanged: ['PORT'] };
  expect(await me.does(importPersonal, { bytes, dryRun: true })).toMatchObject(result);
  expect(await me.gets()).toEqual(MINE);
  expect(await me.does(importPersonal, { bytes })).toMatchObject(result);
  await put(store, 'PORT', '6000');
  expect(await me.gets()).toEqual({ DEBUG: '1', HOST: 'elsewhere', PORT: '6000', URL: 'pg://elsewhere:6000' });
});

test('past a limit nothing is stored', async () => {
  const { me } = await start();
  const refused = (values) => outcomeOf(me.does(importPersonal, { bytes: Buffer.from(JSON.stringify(values)) }));
  expect(await refused(manySecrets(200))).toBe('too_large');
  expect(await refused(Object.fromEntries([...'ABCD'].map((name) => [name, 'x'.repeat(256 * 1024)])))).toBe(
    'too_large',
  );
  expect(await me.gets()).toEqual(MINE);
  expect(await refused(manySecrets(199))).toBe('allowed');
});

test('it is rotated, and is deleted with its user or its client', async () => {
  const { store, me, other } = await start();
  await other.does(setPersonal, { name: 'HOST', value: 'theirs' });
  await rotate(store);
  await destroyDataKey(store, OPERATOR, { version: 1 });
  expect(await me.gets()).toEqual(MINE);
  await updateUser(store, OPERATOR, { id: me.session.id, disabled: true });
  expect(await outcomeOf(setPersonal(store, me.session, { client, name: 'LATE', value: '' }))).toBe('unauthenticated');
  expect(await store.db.orm.personalValue.findMany()).toMatchObject([{ userId: other.session.id, keyVersion: 2 }]);
  await deleteClient(store, OPERATOR, { client });
  expect(await store.db.orm.personalValue.count()).toBe(0);
});

test('a row that is moved to another user opens for nobody, and is never passed over for the shared value', async () => {
  const { store, me, other } = await start();
  await tamper(store, 'UPDATE personal_values SET user_id = ?', [other.session.id]);
  await expect(other.gets()).rejects.toThrow('Your personal value of HOST does not decrypt');
  expect(await outcomeOf(revealPersonalPlaintext(store, other.session, { client, name: 'HOST' }))).toBe(
    'does_not_decrypt',
  );
  expect((await other.does(listPersonal)).items).toMatchObject([{ name: 'HOST', readable: false }]);
  await other.does(deletePersonal, { name: 'HOST' });
  expect([await other.gets(), await me.gets()]).toEqual([SHARED, SHARED]);
});
