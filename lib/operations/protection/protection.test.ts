import { expect, test } from 'vitest';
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
import { importFiles } from '@/lib/operations/imports/import-files';
import { importSecrets } from '@/lib/operations/imports/import-secrets';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { listConcerns } from '@/lib/operations/overview/list-concerns';
import { getProposal } from '@/lib/operations/proposals/list-proposals';
import { startReplacement } from '@/lib/operations/replacements/start-replacement';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { createSource } from '@/lib/operations/sources/change-source';
import { parse } from '@/lib/pure/schemas/common';
import { filesImport } from '@/lib/pure/schemas/file-imports';
import { newSource } from '@/lib/pure/schemas/sources';
import { OPERATOR } from '@/lib/store/rights/caller';
import { BEFORE, protect, team } from '@/test/support/proposals';
import { withHistory } from '@/test/support/protected-history';
import { replacing } from '@/test/support/replacements';
import { hasRedisServer, sourceBody } from '@/test/support/source-servers';
import { rotatedOnce } from '@/test/support/sources';
import { events, getAll, put, storeWith, tamper } from '@/test/support/store';
import { firstAdmin, grant, joined, outcomeOf } from '@/test/support/users';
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
