import { expect, test } from 'vitest';
import { DAY, MINUTE } from '@/lib/base/time';
import { archiveOldEvents } from '@/lib/operations/audit/archive-events';
import { copySecrets } from '@/lib/operations/changes/copy-secrets';
import { deleteSecret, undeleteSecret } from '@/lib/operations/changes/delete-secret';
import { changeSecrets, editSecrets } from '@/lib/operations/changes/edit-secrets';
import { listChanges } from '@/lib/operations/changes/list-changes';
import { putSecrets } from '@/lib/operations/changes/put-secrets';
import { restoreVersion } from '@/lib/operations/changes/restore-version';
import { undoChange } from '@/lib/operations/changes/undo-change';
import { writeSecret } from '@/lib/operations/changes/write-secret';
import { createClient } from '@/lib/operations/clients/create-client';
import { deleteClient } from '@/lib/operations/clients/delete-client';
import { updateClient } from '@/lib/operations/clients/update-client';
import { fetchFilePlaintext } from '@/lib/operations/fetching/export-secrets';
import { importFiles } from '@/lib/operations/imports/import-files';
import { importSecrets } from '@/lib/operations/imports/import-secrets';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { reissueKey } from '@/lib/operations/keys/reissue-key';
import { createChildKey } from '@/lib/operations/logins/create-child-key';
import { lendKey } from '@/lib/operations/logins/lend-key';
import { listConcerns } from '@/lib/operations/overview/list-concerns';
import { diffClients } from '@/lib/operations/projects/diff-clients';
import { getProposal } from '@/lib/operations/proposals/list-proposals';
import { revealProposedPlaintext } from '@/lib/operations/proposals/reveal-proposed';
import { startReplacement } from '@/lib/operations/replacements/start-replacement';
import { listSecrets } from '@/lib/operations/secrets/list-secrets';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { createSource } from '@/lib/operations/sources/change-source';
import { claimServer } from '@/lib/operations/users/claim-server';
import { findValues } from '@/lib/operations/values/find-values';
import { parse } from '@/lib/pure/schemas/common';
import { filesImport } from '@/lib/pure/schemas/file-imports';
import { newSource } from '@/lib/pure/schemas/sources';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { personalKey } from '@/test/support/logins';
import { BEFORE, protect, team } from '@/test/support/proposals';
import { replacing } from '@/test/support/replacements';
import { hasRedisServer, sourceBody } from '@/test/support/source-servers';
import { rotatedOnce } from '@/test/support/sources';
import { events, getAll, put, storeWith, tamper } from '@/test/support/store';
import { firstAdmin, grant, joined, outcomeOf, PASSWORD, visitorAt } from '@/test/support/users';
import { overridable } from './overridable';
import { listOverrides, seeOverride } from './overrides';

const bytes = Buffer.from('A=alone');
const DOORS = {
  'a write': [writeSecret, { name: 'A', value: 'alone' }],
  'a deletion': [deleteSecret, { name: 'B' }],
  'bringing back': [undeleteSecret, { name: 'GONE' }],
  'a change': [changeSecrets, { rename: [['B', 'C']] }],
  'several edits': [editSecrets, { edits: [{ do: 'set', client: 'app', name: 'A', value: 'alone' }] }],
  'an import': [importSecrets, { bytes }],
  'a folder’s import': [importFiles, parse(filesImport, { project: 'shop', files: [{ name: '.env.prod', bytes }] })],
  'Vault’s routes': [putSecrets, { plaintexts: new Map([['A', 'alone']]) }],
  'a restore of a version': [restoreVersion, { name: 'B', version: 1 }],
  'an earlier change’s undo': [undoChange, { revision: 3 }],
  'a copy': [copySecrets, { from: 'other', overwrite: true }],
  'a replacement': [startReplacement, { name: 'A', value: 'alone' }],
};

async function withHistory() {
  const people = await team();
  const { store } = people;
  await put(store, 'B', 'the second version');
  await put(store, 'GONE', 'x');
  await deleteSecret(store, OPERATOR, { client: 'app', name: 'GONE' });
  await updateClient(store, OPERATOR, { client: 'app', project: 'shop', environment: 'prod' });
  await createClient(store, OPERATOR, { name: 'other' });
  await put(store, 'A', 'of the other', { client: 'other' });
  return people;
}

test.each(['app', 'includer'])('with %s protected, no door lets even an admin change app alone', async (name) => {
  const { store, admin } = await withHistory();
  await createClient(store, OPERATOR, { name: 'includer' });
  await updateClient(store, OPERATOR, { client: 'includer', includes: ['app'] });
  await protect(store, name);
  const before = await getAll(store);
  const doors = { ...DOORS, ...(name !== 'app' && { includes: [updateClient, { client: name, includes: [] }] }) };
  for (const [door, [operation, input]] of Object.entries(doors))
    expect(await outcomeOf(admin(operation, input)), door).toBe('approval_required');
  expect(await getAll(store)).toEqual(before);
  expect(await events(store, { outcome: 'refused', action: 'secret.import' })).toMatchObject([
    { actor: 'user:admin@example.com', details: { reason: 'approval_required' } },
  ]);
  expect(await admin(importSecrets, { bytes, dryRun: true })).toMatchObject({ changed: ['A'] });
});

test('a protected client gets no include and is not deleted, and taking the mark out of the database frees nothing', async () => {
  const { store, admin } = await withHistory();
  await protect(store);
  expect(await outcomeOf(admin(updateClient, { includes: ['other'] }))).toBe('approval_required');
  expect(await outcomeOf(admin(deleteClient))).toBe('approval_required');
  await tamper(store, 'UPDATE clients SET protected = NULL');
  expect(await outcomeOf(admin(...DOORS['a write']))).toBe('forged');
});

test('an admin’s override goes through, and stays on the overview until another admin has seen it', async () => {
  const { store, admin, lead, acting, withKey } = await withHistory();
  await protect(store);
  const override = 'The site is down';
  const write = (who, more) =>
    who(overridable(changeSecrets), { set: [['A', { value: 'a new value' }]], override, ...more });
  expect(await outcomeOf(write(lead))).toBe('forbidden');
  expect(await outcomeOf(write(admin, { override: 'It must be a new value' }))).toBe('invalid_input');
  await write(admin);
  await admin(overridable(updateClient), { includes: ['other'], override });
  expect((await getAll(store)).A).toBe('a new value');
  expect(
    (await events(store, { action: 'client.override', outcome: 'success' })).map(({ details }) => details),
  ).toEqual([{ override }, { override, names: ['A'] }]);

  const second = acting((await joined(store, 'admin')).caller);
  await protect(store, 'app', admin.self, false);
  const shown = async () =>
    (await second(listConcerns)).filter(({ id }) => id.startsWith('override:')).map(({ title }) => title);
  expect(await shown()).toEqual(
    ['ended the protection', 'changed the includes', 'changed A'].map((did) => `Admin ${did} in app without approval`),
  );
  await admin(deleteClient);
  const ownKey = await withKey(await admin(issueKey, { client: undefined, label: 'Mine', tier: 'admin' }));
  for (const { id } of (await admin(listOverrides)).items) {
    for (const who of [admin, ownKey, lead]) expect(await outcomeOf(who(seeOverride, { id }))).toBe('forbidden');
    await second(seeOverride, { id });
  }
  expect(await shown()).toEqual([]);
});

test('a new source could write any two secrets, so other admins are told of it', async () => {
  const { store, admin } = await team();
  await joined(store, 'admin');
  await protect(store);
  await admin(createSource, parse(newSource, { client: 'app', ...sourceBody('redis://127.0.0.1') }));
  expect((await admin(listOverrides)).items).toMatchObject([{ did: expect.stringContaining('the new source db') }]);
});

test.runIf(hasRedisServer())('a source goes on rotating', async () => {
  const { store, rotate, published, first } = await rotatedOnce();
  await protect(store);
  expect(await rotate()).toMatchObject({ ok: true });
  expect((await published()).DB_PASSWORD).not.toBe(first.DB_PASSWORD);
  expect(await store.db.orm.override.count()).toBe(0);
});

test('undoing the newest change needs no approval, and leads no further back', async () => {
  const { store, dev, lead } = await withHistory();
  await protect(store);
  const before = await getAll(store);
  const { revision } = await lead.approve(await dev.propose({ set: { A: 'bad' } }));
  expect(await outcomeOf(dev(undoChange, { revision }))).toBe('forbidden');
  await lead(undoChange, { revision });
  expect(await getAll(store)).toEqual(before);
  expect(await outcomeOf(lead(undoChange, { revision: 3 }))).toBe('approval_required');
  await lead.approve((await dev(undoChange, { revision: 3, propose: true })).proposal);
  expect((await getAll(store)).B).toBe(BEFORE.B);
});

test('an undo does not give a protected client a value from before it had the include', async () => {
  const { store, lead } = await withHistory();
  await put(store, 'A', 'covers the planted one', { client: 'other' });
  await updateClient(store, OPERATOR, { client: 'app', includes: ['other'], protected: true });
  const [{ revision }] = (await lead(listChanges, { client: 'other' })).items;
  expect(await outcomeOf(lead(undoChange, { client: 'other', revision }))).toBe('approval_required');
});

test('nobody approves their own proposal, with whichever of their keys', async () => {
  const { store, as, acting, withKey, lead, issue } = await team({ auditRetentionDays: 1 });
  await protect(store);
  const setUpWith = await issue({ tier: 'admin' });
  const claim = { key: setUpWith.key, name: 'Me', email: 'me@example.com', password: PASSWORD };
  const me = acting((await claimServer(store, visitorAt(), claim)).caller);
  const issuedBy = (who) => who(issueKey, { client: undefined, label: 'Key', tier: 'admin' });
  const [personal, issued, old] = [await personalKey(store, me.self), await issuedBy(me), await issuedBy(me)];
  const keys = [
    setUpWith,
    personal,
    issued,
    await issuedBy(await withKey(issued)),
    await issuedBy(await withKey(setUpWith)),
  ];
  keys.push(await reissueKey(store, OPERATOR, { id: old.id, graceSeconds: 0 }));
  keys.push(await as(personal, (_, admitted) => createChildKey(store, admitted, { name: 'child' })));
  const mine = [me, ...(await Promise.all(keys.map(withKey)))];
  // With which key someone was set up is in the log alone.
  travel(3 * DAY);
  await archiveOldEvents(store);
  expect(await store.db.orm.auditArchive.count()).toBeGreaterThan(0);
  for (const { self } of [me, lead]) self.authenticatedAt = new Date();

  for (const [at, proposer] of mine.entries()) {
    const made = await proposer.propose({ set: { A: `by ${at}` } });
    for (const [other, approver] of mine.entries())
      expect(await outcomeOf(approver.approve(made)), `${at} and ${other}`).toBe('forbidden');
    await lead.approve(made);
  }
});

test('keys that no user has had stand for themselves, and a lent key approves nothing', async () => {
  const { store, as, withKey, dev, lead, issue } = await team();
  const root = await withKey(await issue({ tier: 'admin' }));
  const made = await withKey(await root(issueKey, { client: undefined, label: 'Made', tier: 'admin' }));
  const proposal = await root.propose({ set: { A: 'x' } });
  for (const who of [root, made]) expect(await outcomeOf(who.approve(proposal))).toBe('forbidden');
  await root.approve(await made.propose({ set: { B: 'x' } }));

  const lending = { label: 'agent', level: 'write', hours: 1 };
  const agent = await withKey(
    await as(await personalKey(store, lead.self), (_, admitted) => lendKey(store, admitted, lending)),
  );
  expect(await outcomeOf(agent.approve(await dev.propose({ set: { C: 'x' } })))).toBe('forbidden');
});

test('a personal key reads protected values only for an hour after a login that asked, and so do its children', async () => {
  const { store, as, withKey, admin, dev, issue } = await withHistory();
  await createClient(store, OPERATOR, { name: 'window' });
  await updateClient(store, OPERATOR, { client: 'window', includes: ['app'] });
  await protect(store);
  const { id } = await dev.propose({ rename: { B: 'C' } });
  const lend = (key) =>
    as(key, (_, admitted) => lendKey(store, admitted, { label: 'agent', level: 'write', hours: 8 }));
  const [plain, asked] = [await personalKey(store, admin.self), await personalKey(store, admin.self, true)];
  const [lentPlain, lentAsked] = [await lend(plain), await lend(asked)];
  async function reads(key) {
    const who = await withKey(key);
    const outcomes = [];
    for (const [operation, input] of [
      [readSecretPlaintext, { name: 'A' }],
      [readSecretPlaintext, { client: 'window', name: 'A' }],
      [fetchFilePlaintext, { format: 'json' }],
      [fetchFilePlaintext, { client: 'window', format: 'json' }],
      [copySecrets, { client: 'other', from: 'app', dryRun: true }],
      [diffClients, { client: 'other', with: 'app' }],
      [revealProposedPlaintext, { id, name: 'C' }],
    ])
      outcomes.push(await outcomeOf(who(operation, input)));
    const { items, withheld } = await who(findValues, { text: BEFORE.A });
    outcomes.push(items.length > 0 ? 'allowed' : 'forbidden', withheld ? 'forbidden' : 'allowed');
    await who(listSecrets);
    await who(readSecretPlaintext, { client: 'other', name: 'A' });
    return [...new Set(outcomes)];
  }
  for (const key of [plain, lentPlain]) expect(await reads(key)).toEqual(['forbidden']);
  for (const key of [asked, lentAsked, await issue({ tier: 'admin' })]) expect(await reads(key)).toEqual(['allowed']);
  const overrides = async (key) =>
    outcomeOf((await withKey(key))(overridable(changeSecrets), { set: [['X', { value: 'x' }]], override: 'Down' }));
  expect([await overrides(plain), await overrides(lentAsked), await overrides(asked)]).toEqual([
    'forbidden',
    'forbidden',
    'allowed',
  ]);
  const isFleeting = async (key, client) =>
    (await (await withKey(key))(fetchFilePlaintext, { client, format: 'json' })).fleeting;
  expect([
    await isFleeting(asked, 'window'),
    await isFleeting(asked, 'other'),
    await isFleeting(await issue({ client: 'app' }), 'app'),
  ]).toEqual([true, false, false]);

  travel(61 * MINUTE);
  for (const key of [asked, lentAsked, await lend(asked)]) expect(await reads(key)).toEqual(['forbidden']);
  await tamper(store, 'UPDATE short_keys SET protected_until = ?', [new Date(Date.now() + MINUTE)]);
  expect(await outcomeOf(withKey(asked))).toBe('invalid_key');
});

test('without that hour, a write that changes nothing is answered as any other, so it confirms no guess', async () => {
  const { store, withKey, lead } = await team();
  await createClient(store, OPERATOR, { name: 'window' });
  await updateClient(store, OPERATOR, { client: 'window', includes: ['app'] });
  await protect(store);
  const laptop = await withKey(await personalKey(store, lead.self));
  for (const guess of [BEFORE.A, 'a wrong guess'])
    for (const [client, code] of Object.entries({ app: 'approval_required', window: 'forbidden' })) {
      const file = { client, bytes: Buffer.from(`A=${guess}`) };
      expect(await outcomeOf(laptop(importSecrets, file))).toBe(code);
      expect(await outcomeOf(laptop(putSecrets, { client, plaintexts: new Map([['A', guess]]) }))).toBe(code);
      expect(await laptop(importSecrets, { ...file, dryRun: true })).toMatchObject({ changed: ['A'], unchanged: [] });
    }
});

test('a replacement changes the other clients at once, waits for the protected one, and can be taken back at each point', async () => {
  const { store, lead, admin } = await withHistory();
  await put(store, 'A', BEFORE.A, { client: 'other' });
  await protect(store);
  const values = async () =>
    Promise.all(
      ['app', 'other'].map(async (client) => (await admin(readSecretPlaintext, { client, name: 'A' })).value),
    );
  const { start, get, rollBack } = replacing(store, lead.self);
  for (const approved of [false, true]) {
    const started = await start({ name: 'A', value: 'the new value', propose: true });
    expect(started).toMatchObject({
      state: 'moving',
      left: expect.arrayContaining([{ client: 'app', name: 'A' }]),
      proposals: [{ client: 'app' }],
    });
    if (approved) await admin.approve(started.proposals[0]);
    expect((await get(started)).left.length === 0).toBe(approved);
    expect(await values()).toEqual([approved ? 'the new value' : BEFORE.A, 'the new value']);
    await rollBack(started);
    expect(await values()).toEqual([BEFORE.A, BEFORE.A]);
    expect((await lead(getProposal, started.proposals[0])).state).toBe(approved ? 'applied' : 'withdrawn');
  }
});

test('protection is off at first, and warns while nobody else could approve', async () => {
  const store = await storeWith({ A: 'x' });
  const { caller } = await firstAdmin(store);
  expect(await updateClient(store, caller, { client: 'app' })).toMatchObject({ protected: false });
  expect(await protect(store)).toMatchObject({
    protected: true,
    warning: expect.stringContaining('Only admin@example.com'),
  });
  const propose = () => changeSecrets(store, caller, { client: 'app', set: [['A', { value: 'y' }]], propose: true });
  expect((await propose()).proposal.warning).toContain('nobody could approve');
  await joined(store, 'member', 'lead@example.com');
  await grant(store, 'user:lead@example.com', { level: 'read' });
  expect(await protect(store)).toHaveProperty('warning');
  await grant(store, 'user:lead@example.com', { level: 'write', client: 'app' });
  expect(await protect(store)).not.toHaveProperty('warning');
  expect((await propose()).proposal).not.toHaveProperty('warning');
});
