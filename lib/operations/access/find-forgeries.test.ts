import { createHmac } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { deleteClient } from '@/lib/operations/clients/delete-client';
import { listClients } from '@/lib/operations/clients/list-clients';
import { updateClient } from '@/lib/operations/clients/update-client';
import { exportSecretsPlaintext } from '@/lib/operations/fetching/export-secrets';
import { reissueKey } from '@/lib/operations/keys/reissue-key';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { updateKey } from '@/lib/operations/keys/update-key';
import { listConcerns } from '@/lib/operations/overview/list-concerns';
import { replaceMasterKey } from '@/lib/operations/rotation/replace-master-key';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { updateUser } from '@/lib/operations/users/change-user';
import { claimServer } from '@/lib/operations/users/claim-server';
import { inviteUser, resetSignIn } from '@/lib/operations/users/invite-user';
import { removeSecondFactor } from '@/lib/operations/users/second-factor';
import { signInWithPassword } from '@/lib/operations/users/sign-in';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import { SIGNED } from '@/lib/store/db/models';
import { tables } from '@/lib/store/db/tables';
import { isGenuine, rememberingCheck, SIGNED_KINDS } from '@/lib/store/keyring/signatures';
import { nextSigned } from '@/lib/store/keyring/signed-columns';
import { OPERATOR } from '@/lib/store/rights/caller';
import { newGate } from '@/test/support/gate';
import { addTrust, beginLogin, personalKey } from '@/test/support/logins';
import { events, newStore, put, rotate, tamper } from '@/test/support/store';
import {
  devAndProd,
  enrol,
  firstAdmin,
  grant,
  memberWith,
  outcomeOf,
  PASSWORD,
  tryRead,
  visitorAt,
} from '@/test/support/users';
import { createGroup, updateGroup } from './change-group';
import { discardForgeries } from './discard-forgeries';
import { sweepForgeries, walkForgeries } from './find-forgeries';

async function forgeries(store) {
  const found = [];
  for await (const { kind } of walkForgeries(store)) found.push(kind);
  return found;
}

const signIn = (store, email, code = '') =>
  outcomeOf(signInWithPassword(store, visitorAt(), { email, password: PASSWORD, code }));

/** The member reads dev through a group, and the key is bound to `app`. */
async function team() {
  const world = await newGate();
  const store = await devAndProd(world.store);
  const member = await memberWith(store, []);
  await createGroup(store, OPERATOR, { name: 'devs', members: ['member@example.com'] });
  await grant(store, 'group:devs', { level: 'read', environment: 'dev' });
  await enrol(store, await member());
  return { ...world, member, key: await world.issue({ client: 'app' }) };
}

/** Columns that give no access. Any other that a later change adds must be signed, or listed here. */
const UNSIGNED = {
  keys: ['label_folded', 'debug_enabled', 'debug_until', 'made_by', 'last_used_at', 'budget_id'],
  clients: ['revision', 'created_at', 'updated_at'],
  users: ['created_at', 'last_sign_in_at', 'last_sign_in_ip'],
  // The seed is an envelope, which is bound to the row's id.
  second_factors: ['key_version', 'seed'],
  sessions: ['ip', 'user_agent'],
  groups: ['created_at'],
  memberships: [],
  grants: ['created_at'],
  includes: [],
  // So is the rule.
  trusts: ['created_at', 'key_version', 'rule'],
  short_keys: ['last_used_at', 'ip'],
  device_logins: [],
};

test('a change to any field that gives access breaks its row’s signature', async () => {
  const { store, member } = await team();
  await updateClient(store, OPERATOR, { client: 'vault', includes: ['app'] });
  await addTrust(store, { name: 'ci', issuer: 'https://ci.example.com', audience: 'a', claims: { sub: 'job' } });
  await personalKey(store, await member());
  await beginLogin(store);
  expect(await forgeries(store)).toEqual([]);
  for (const kind of SIGNED_KINDS) {
    const { table, fields } = SIGNED[kind];
    const columns = tables.find(({ name }) => name === table).columns.map(({ name }) => name);
    const covered = fields.map((field) => field.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`));
    expect(columns.filter((name) => ![...covered, 'signature'].includes(name))).toEqual(UNSIGNED[table]);

    const [row] = await nextSigned(store.db.sql, kind);
    const remembering = rememberingCheck(kind);
    expect(remembering(store.keyring, row)).toBe(true);
    const others = fc.oneof(
      fc.string(),
      fc.integer(),
      fc.date(),
      fc.constantFrom(null, true, Infinity, Buffer.from('')),
    );
    const isSame = (left, right) =>
      left === right ||
      ([left, right].every((one) => one !== null && typeof one !== 'string' && !Buffer.isBuffer(one)) &&
        Number(left) === Number(right));
    fc.assert(
      fc.property(fc.constantFrom(...fields, 'signature'), others, (field, value) => {
        fc.pre(!isSame(value, row[field]));
        const forged = { ...row, [field]: value };
        return !isGenuine(store.keyring, kind, forged) && !remembering(store.keyring, forged);
      }),
    );
  }
});

test('a grant that is no trust’s is signed as it was before there were trusts', async () => {
  const { store } = await team();
  const [{ id, groupId, grantedBy, signature }] = await nextSigned(store.db.sql, 'grant');
  const fields = ['grants', id, null, groupId, null, 'read', null, null, 'dev', null, grantedBy];
  expect(signature).toBe(
    createHmac('sha256', store.keyring.rightsKey).update(JSON.stringify(fields)).digest('base64url'),
  );
});

test('a key that is made an admin in the database is refused, recorded and shown, and no edit signs it', async () => {
  const { store, key, ask } = await team();
  expect(await ask(key)).toBe('accepted');
  await tamper(store, `UPDATE "keys" SET tier = 'admin'`);
  expect(await ask(key)).toBe('invalid_key');
  const claim = { key: key.key, name: 'Thief', email: 'thief@example.com', password: PASSWORD };
  expect(await outcomeOf(claimServer(store, visitorAt(), claim))).toBe('wrong_credentials');
  expect(await events(store, { action: 'rights.forged' })).toMatchObject([{ target: `key:${key.id}` }]);
  const elsewhere = await newStore({ location: store.location });
  expect((await listConcerns(elsewhere, OPERATOR))[0]).toMatchObject({
    urgent: true,
    detail: expect.stringContaining('API key Key'),
  });

  const { id } = key;
  const edits = [
    updateKey(store, OPERATOR, { id, label: 'Renamed' }),
    updateKey(store, OPERATOR, { id, debugEnabled: true }),
    reissueKey(store, OPERATOR, { id, graceSeconds: 60 }),
    grant(store, `key:${id}`, { level: 'read' }),
  ];
  expect(await Promise.all(edits.map(outcomeOf))).toEqual(Array(4).fill('forged'));
  expect((await revokeKeys(store, OPERATOR, { ids: [id] })).keys).toMatchObject([
    { tier: 'client', status: 'revoked' },
  ]);
  expect((await listConcerns(elsewhere, OPERATOR)).filter(({ urgent }) => urgent)).toEqual([]);
  await tamper(store, 'UPDATE "keys" SET revoked_at = NULL');
  expect(await ask(key)).toBe('invalid_key');
});

test.each([
  ['user', "UPDATE users SET role = 'admin'"],
  ['grant', 'UPDATE "grants" SET environment = NULL'],
  ['client', "UPDATE clients SET environment = 'dev'"],
  ['session', "UPDATE sessions SET user_id = (SELECT id FROM users WHERE role = 'admin')"],
  ['membership', `UPDATE memberships SET group_id = (SELECT id FROM "groups" WHERE name = 'ops')`],
  [
    'grant',
    `INSERT INTO "grants" (id, user_id, level, created_at, granted_by, signature) SELECT '', u.id, 'read', g.created_at, '', g.signature FROM users u CROSS JOIN "grants" g WHERE u.role = 'member' AND g.environment = 'dev'`,
  ],
])('a forged %s gives nothing, is found, and can be discarded with no secret lost: %s', async (kind, statement) => {
  const { store, member } = await team();
  await inviteUser(store, OPERATOR, { name: 'Admin', email: 'admin@example.com', role: 'admin' });
  await createGroup(store, OPERATOR, { name: 'ops', members: [] });
  await grant(store, 'group:ops', { level: 'read', environment: 'prod' });
  await tamper(store, statement);
  const readsProd = async () => ((await member()) ? tryRead(store, member(), 'vault') : 'not_found');
  expect(await readsProd()).toBe('not_found');
  if (await member())
    expect((await listClients(store, await member(), { limit: 9 })).items.map(({ name }) => name)).not.toContain(
      'vault',
    );
  expect(await events(store, { action: 'rights.forged' })).not.toEqual([]);
  expect(await forgeries(store)).toContain(kind);

  await discardForgeries(store, OPERATOR);
  expect([await forgeries(store), await readsProd()]).toEqual([[], 'not_found']);
  const values = [];
  for (const { name } of (await listClients(store, OPERATOR, { limit: 9 })).items)
    values.push((await readSecretPlaintext(store, OPERATOR, { client: name, name: 'A' })).value);
  expect(values).toEqual(['dev', 'prod']);
});

test('two clients whose names are swapped are refused, even to an admin, and so is the key of one', async () => {
  const { store, key, ask } = await team();
  for (const [from, to] of [
    ['app', 'spare'],
    ['vault', 'app'],
    ['spare', 'vault'],
  ])
    await tamper(store, 'UPDATE clients SET name = ? WHERE name = ?', [to, from]);
  expect([await ask(key), await outcomeOf(put(store, 'A', 'new'))]).toEqual(['invalid_key', 'forged']);
});

test('an honest edit signs no forged field, unless it puts back just what was signed', async () => {
  const { store, member } = await team();
  const { id, email } = await member();
  await tamper(store, "UPDATE clients SET environment = 'dev'");
  expect(await outcomeOf(updateClient(store, OPERATOR, { client: 'vault', project: 'other' }))).toBe('forged');
  await updateClient(store, OPERATOR, { client: 'vault', environment: 'prod' });
  expect(await forgeries(store)).toEqual([]);

  const before = await member();
  await tamper(store, "UPDATE users SET role = 'admin'");
  const edits = [
    updateUser(store, OPERATOR, { id, disabled: false }),
    resetSignIn(store, OPERATOR, { id }),
    removeSecondFactor(store, before),
    updateGroup(store, OPERATOR, { group: 'devs', members: [email] }),
  ];
  expect(await Promise.all(edits.map(outcomeOf))).toEqual(Array(4).fill('forged'));
  expect(await forgeries(store)).toEqual(['user']);
});

test('a second factor that is deleted or changed in the database keeps its user out', async () => {
  const store = await newStore();
  const { caller } = await firstAdmin(store);
  const [code] = await enrol(store, caller);
  await tamper(store, 'UPDATE second_factors SET recovery_codes = ?', [JSON.stringify([sha256Hex('MINE')])]);
  expect(await signIn(store, caller.email, 'MINE')).toBe('forged');
  await tamper(store, 'DELETE FROM second_factors');
  expect([await signIn(store, caller.email), await signIn(store, caller.email, code)]).toEqual(['forged', 'forged']);
  expect(await forgeries(store)).toEqual(['secondFactor']);
  await discardForgeries(store, OPERATOR);
  expect([await forgeries(store), await signIn(store, caller.email)]).toEqual([[], 'wrong_credentials']);
});

test('an admin key takes back an admin whose row is forged', async () => {
  const store = await newStore();
  await firstAdmin(store);
  await tamper(store, "UPDATE users SET oidc_subject = 'theirs'");
  expect(await signIn(store, 'admin@example.com')).toBe('wrong_credentials');
  await firstAdmin(store);
  expect([await forgeries(store), (await store.db.orm.user.findFirst()).oidcSubject]).toEqual([[], null]);
});

test('signatures outlast a rotation, a client’s deletion and a new master key, which signs no forged row', async () => {
  const { store, key, ask, issue } = await team();
  const [revoked, forged] = [await issue({ client: 'vault' }), await issue()];
  await revokeKeys(store, OPERATOR, { ids: [revoked.id] });
  await issue({ client: 'vault' });
  await deleteClient(store, OPERATOR, { client: 'vault' });
  await rotate(store);
  await tamper(store, `UPDATE "keys" SET tier = 'admin' WHERE id = ?`, [forged.id]);
  const old = store.keyring;
  await replaceMasterKey(store, OPERATOR, { newKey: 'e1'.repeat(32), dryRun: false });
  expect([await ask(key), await ask(revoked), await ask(forged)]).toEqual(['accepted', 'key_revoked', 'invalid_key']);
  expect(await forgeries(store)).toEqual(['apiKey']);
  expect(isGenuine(old, 'client', await store.db.orm.client.findFirst())).toBe(false);
});

test('a sweep reaches every row in turn, and records each forgery once', async () => {
  const { store, issue } = await team();
  for (let count = 0; count < 4; count++) await issue();
  const { id } = await issue();
  await tamper(store, 'UPDATE "keys" SET signature = NULL WHERE id = ?', [id]);
  const cursors = {};
  for (let count = 0; count < 8; count++) await sweepForgeries(store, cursors, 2).then(() => store.refusals.flush());
  expect(await events(store, { action: 'rights.forged' })).toMatchObject([{ target: `key:${id}` }]);
});

test('a database that answers a query for one client with the rows of another gives no value', async () => {
  const { store, member } = await team();
  const [app, vault] = await store.db.orm.client.findMany({ orderBy: { name: 'asc' } });
  const swapping = (sql) => ({
    ...sql,
    all: (text, values = []) =>
      sql.all(
        text,
        values.map((value) => (value === app.id ? vault.id : value)),
      ),
  });
  const transaction = (work) => store.db.transaction(({ orm, sql }) => work({ orm, sql: swapping(sql) }));
  const direct = { ...store.db.direct, sql: swapping(store.db.direct.sql) };
  const lying = { ...store, db: { ...store.db, sql: swapping(store.db.sql), direct, transaction } };
  expect(await tryRead(lying, member(), 'app')).toBe('not_found');
  const file = await exportSecretsPlaintext(lying, await member(), { client: 'app', format: 'json' });
  expect(JSON.parse(file.plaintext)).toEqual({});
});
