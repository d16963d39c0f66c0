import { expect, test } from 'vitest';
import { DAY } from '@/lib/base/time';
import { copySecrets } from '@/lib/operations/changes/copy-secrets';
import { deleteSecret } from '@/lib/operations/changes/delete-secret';
import { editSecrets } from '@/lib/operations/changes/edit-secrets';
import { listChanges } from '@/lib/operations/changes/list-changes';
import { undoChange } from '@/lib/operations/changes/undo-change';
import { createClient } from '@/lib/operations/clients/create-client';
import { updateClient } from '@/lib/operations/clients/update-client';
import { listHolders } from '@/lib/operations/holders/list-holders';
import { importFiles } from '@/lib/operations/imports/import-files';
import { importSecrets } from '@/lib/operations/imports/import-secrets';
import { listConcerns, listOwnConcerns } from '@/lib/operations/overview/list-concerns';
import { destroyDataKey } from '@/lib/operations/rotation/destroy-data-key';
import { updateUser } from '@/lib/operations/users/change-user';
import { parse } from '@/lib/pure/schemas/common';
import { filesImport } from '@/lib/pure/schemas/file-imports';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { startInstance } from '@/test/support/instances';
import { BEFORE, protect, team } from '@/test/support/proposals';
import { events, getAll, manySecrets, put, rotate, tamper } from '@/test/support/store';
import { grant, keyCaller, outcomeOf } from '@/test/support/users';
import { expireProposals, rejectProposal, withdrawProposal } from './end-proposal';
import { getProposal, listProposals } from './list-proposals';
import { revealProposedPlaintext } from './reveal-proposed';
import { reviewProposal } from './review-proposal';

const holdersOf = async (store, name) =>
  (await listHolders(store, OPERATOR, { client: 'app', name, limit: 100 })).items.map(
    ({ actor, version }) => `${actor} ${version}`,
  );

test('someone who sees only names proposes, and an approval is one change with both people on record', async () => {
  const { store, dev, lead } = await team();
  const made = await dev.propose({ set: { A: 'proposed-one', NEW: 'proposed-two' }, rename: { B: 'C' }, note: 'Why' });
  expect(await getAll(store)).toEqual(BEFORE);
  const names = { added: ['C', 'NEW'], changed: ['A'], deleted: ['B'] };
  const seen = [await dev(listProposals), await dev(getProposal, made), await lead(reviewProposal, made)];
  expect(seen[0].items).toMatchObject([{ ...names, id: made.id, state: 'open', note: 'Why', createdBy: 'dev' }]);

  const outcomes = await Promise.all([lead, lead, dev].map((who) => outcomeOf(who.approve(made))));
  expect(outcomes.sort()).toEqual(['allowed', 'conflict', 'forbidden']);
  const { revision } = await dev(getProposal, made);
  expect((await lead(listChanges)).items[0]).toMatchObject({
    ...names,
    revision,
    note: 'Why',
    by: 'dev, approved by lead',
  });
  expect(await getAll(store)).toEqual({
    A: 'proposed-one',
    C: BEFORE.B,
    NEW: 'proposed-two',
    URL: 'pg://proposed-one',
  });
  expect(await store.db.orm.proposedValue.count()).toBe(0);
  const all = await events(store);
  expect(all.find(({ action, outcome }) => action === 'proposal.approve' && outcome === 'success')).toMatchObject({
    actor: 'user:lead@example.com',
    details: { proposer: 'user:dev@example.com', revision },
  });
  expect(JSON.stringify([seen, all, store.logged])).not.toMatch(/proposed-(one|two)/);

  await lead(undoChange, { revision });
  expect(await getAll(store)).toEqual(BEFORE);
});

test('a value is held by whoever typed or revealed it, and not by an approver who never saw it', async () => {
  const { store, dev, lead, admin } = await team();
  const made = await dev.propose({ set: { A: 'proposed-one', NEW: 'proposed-two' } });
  expect(await outcomeOf(dev(revealProposedPlaintext, { ...made, name: 'A' }))).toBe('forbidden');
  expect(await admin(revealProposedPlaintext, { ...made, name: 'A' })).toEqual({ name: 'A', value: 'proposed-one' });
  expect(await events(store, { action: 'proposal.read', outcome: 'success' })).toMatchObject([
    { target: 'secret:app/A' },
  ]);
  await lead.approve(made);
  expect((await holdersOf(store, 'A')).sort()).toEqual(['user:admin@example.com 2', 'user:dev@example.com 2']);
  expect(await holdersOf(store, 'NEW')).toEqual(['user:dev@example.com 1']);

  // A stored value that is revealed through a proposal has been read, whatever becomes of that.
  const renaming = await dev.propose({ rename: { B: 'C' }, set: { NEW: 'proposed-two' } });
  for (const name of ['C', 'NEW']) await lead(revealProposedPlaintext, { ...renaming, name });
  await lead(rejectProposal, renaming);
  expect(await holdersOf(store, 'B')).toEqual(['user:lead@example.com 1']);
  expect(await holdersOf(store, 'NEW')).toContain('user:lead@example.com 1');
});

test.each([
  ['changed', { set: { A: 'x', OTHER: 'x' } }, 'A', (store) => put(store, 'A', 'meanwhile')],
  ['added', { set: { NEW: 'x' } }, 'NEW', (store) => put(store, 'NEW', 'meanwhile')],
  ['deleted', { set: { B: 'x' } }, 'B', (store) => deleteSecret(store, OPERATOR, { client: 'app', name: 'B' })],
  ['changed before its deletion', { delete: ['B'] }, 'B', (store) => put(store, 'B', 'meanwhile')],
  ['taken before a renaming', { rename: { B: 'C' } }, 'C', (store) => put(store, 'C', 'meanwhile')],
])('a proposal whose secret has been %s since is refused, and says which', async (_, body, name, meanwhile) => {
  const { store, dev, lead } = await team();
  const made = await dev.propose(body);
  await put(store, 'UNRELATED', 'x');
  expect((await dev(getProposal, made)).stale).toEqual([]);
  await meanwhile(store);
  const now = await getAll(store);
  await expect(lead.approve(made)).rejects.toMatchObject({
    status: 409,
    message: expect.stringContaining(`: ${name}.`),
  });
  expect(await dev(getProposal, made)).toMatchObject({ state: 'open', stale: [name] });
  expect(await getAll(store)).toEqual(now);
});

test('its values are rotated, and erased when it is rejected, withdrawn or has expired', async () => {
  const { store, dev, lead, member } = await team();
  const made = [];
  for (const name of ['A', 'B', 'C', 'D']) made.push(await dev.propose({ set: { [name]: `new ${name}` } }));
  await rotate(store);
  await destroyDataKey(store, OPERATOR, { version: 1 });
  await lead.approve(made[0]);
  expect((await getAll(store)).A).toBe('new A');
  expect(await outcomeOf((await member('other', 'write'))(withdrawProposal, made[1]))).toBe('forbidden');
  expect(await dev(withdrawProposal, made[1])).toMatchObject({ state: 'withdrawn' });
  expect(await lead(rejectProposal, { ...made[2], note: 'No' })).toMatchObject({
    endedBy: 'lead',
    endNote: 'No',
    added: ['C'],
  });
  travel(13.9 * DAY);
  expect(await expireProposals(store)).toBe(false);
  expect(await store.db.orm.proposedValue.count()).toBe(1);

  travel(0.2 * DAY);
  lead.self.authenticatedAt = new Date();
  await expect(lead.approve(made[3])).rejects.toThrow('has expired');
  const states = async (query) => (await dev(listProposals, query)).items.map(({ state }) => state);
  expect([await states({ state: 'open' }), await states({ state: 'expired' })]).toEqual([[], ['expired']]);
  while (await expireProposals(store));
  expect(await states()).toEqual(['expired', 'rejected', 'withdrawn', 'applied']);
  expect(await store.db.orm.proposedValue.count()).toBe(0);
});

test('no way of proposing tells someone who cannot read whether a guess is right', async () => {
  const { store, dev } = await team();
  await updateClient(store, OPERATOR, { client: 'app', project: 'shop', environment: 'prod' });
  await createClient(store, OPERATOR, { name: 'own' });
  await grant(store, 'user:dev@example.com', { level: 'write', client: 'own' });
  async function toldOf(guess) {
    await put(store, 'A', guess, { client: 'own' });
    const bytes = Buffer.from(`A=${guess}\nURL=pg://${guess}`);
    const told = [];
    for (const dryRun of [true, false])
      told.push(
        await dev(importSecrets, { bytes, dryRun, propose: true }),
        await dev(
          importFiles,
          parse(filesImport, { project: 'shop', files: [{ name: '.env.prod', bytes }], dryRun, propose: true }),
        ),
        await dev(copySecrets, { from: 'own', overwrite: true, dryRun, propose: true }),
        await dev(copySecrets, { from: 'own', names: ['A'], dryRun, propose: true }).catch(({ message }) => message),
        await dev(editSecrets, {
          edits: [{ do: 'copy', client: 'app', name: 'A', from: 'own', overwrite: true }],
          dryRun,
          propose: ['app'],
        }),
      );
    told.push(await dev.propose({ set: { T: { value: '${A}'.repeat(20_000), template: true } } }));
    for (const made of (await dev(listProposals, { limit: 5 })).items) told.push(await dev(getProposal, made));
    return JSON.stringify(told).replace(/"[\da-f]{32}"|"20\d\d-[^"]+"/g, '');
  }
  expect(await toldOf(BEFORE.A)).toBe(await toldOf('a wrong guess'));
});

test('an import by someone who cannot read leaves alone what it would not change', async () => {
  const { store, dev, lead } = await team();
  const bytes = Buffer.from(JSON.stringify({ ...BEFORE, B: 'another' }));
  const { proposal, changed } = await dev(importSecrets, { bytes, propose: true });
  expect(changed).toEqual(['A', 'B', 'URL']);
  expect((await lead(reviewProposal, proposal)).unchanged).toEqual(['A', 'URL']);
  expect(await lead.approve(proposal)).toMatchObject({ changed: ['B'] });
  await put(store, 'A', 'later');
  expect(await getAll(store)).toEqual({ A: 'later', B: 'another', URL: 'pg://later' });
});

test('what cannot be applied is refused when it is proposed, or named to the reviewer', async () => {
  const { store, dev, lead } = await team();
  const template = (value) => ({ set: { T: { value, template: true } } });
  for (const [body, code] of [
    [{}, 'invalid_input'],
    [{ delete: ['NONE'] }, 'not_found'],
    [{ rename: { A: 'B' } }, 'version_conflict'],
    [{ set: { A: 'x' }, expectedRevision: 1 }, 'version_conflict'],
    [template('${NONE}'), 'invalid_input'],
    [template('${'), 'invalid_input'],
  ])
    expect(await outcomeOf(dev.propose(body)), JSON.stringify(body)).toBe(code);
  expect((await dev(listProposals)).items).toEqual([]);
  const made = await dev.propose({ delete: ['A'] });
  expect((await lead(reviewProposal, made)).problem).toContain('URL needs A');
  expect(await outcomeOf(lead.approve(made))).toBe('conflict');
  expect(await getAll(store)).toEqual(BEFORE);
});

test('a review names the running programs that would get the change, also through an include', async () => {
  const { store, dev, member } = await team();
  for (const name of ['web', 'own-a']) {
    await createClient(store, OPERATOR, { name });
    await updateClient(store, OPERATOR, { client: name, includes: ['app'] });
  }
  await put(store, 'A', 'its own', { client: 'own-a' });
  for (const [client, watches] of [
    ['app', true],
    ['app', false],
    ['web', true],
    ['own-a', true],
  ])
    await startInstance(store, await keyCaller(store, { client }), `${client}-${watches}`, { client, watches });
  const lead = await member('wide', 'write');
  const review = async (body, who = lead) => who(reviewProposal, await dev.propose(body));
  const { programs, ...counts } = await review({ set: { A: 'x' } });
  expect(counts).toMatchObject({ restarting: 2, keeping: 1, problem: null });
  expect(programs.map(({ host }) => host).sort()).toEqual(['app-false', 'app-true', 'web-true']);
  expect(await review({ set: { NEW: 'x' } })).toMatchObject({ restarting: 3 });
  expect(await review({ set: { B: BEFORE.B } })).toMatchObject({ restarting: 0, unchanged: ['B'] });

  const narrow = await keyCaller(store);
  await grant(store, `key:${narrow.id}`, { level: 'write', client: 'app' });
  const told = await reviewProposal(store, narrow, await dev.propose({ set: { A: 'x' } }));
  expect([told.restarting, JSON.stringify(told).includes('web')]).toEqual([2, false]);
});

test('the overview shows a proposal to those who could approve it, and its page says when the proposer has left', async () => {
  const { store, dev, lead, admin } = await team();
  await protect(store);
  const [devs, leads] = [await dev.propose({ set: { A: 'x' } }), await lead.propose({ set: { B: 'x' } })];
  const waiting = async (who, list) => (await who(list)).flatMap(({ id }) => /^proposal:(.*)/.exec(id)?.[1] ?? []);
  expect(await waiting(admin, listConcerns)).toEqual([devs.id, leads.id]);
  expect([await waiting(lead, listOwnConcerns), await waiting(dev, listOwnConcerns)]).toEqual([[devs.id], []]);
  await updateUser(store, OPERATOR, { id: dev.self.id, disabled: true });
  expect((await lead(getProposal, devs)).warnings).toEqual([expect.stringContaining('lost their access')]);
});

test('a writer to the database can neither move a proposal, nor change its proposer or swap its values', async () => {
  const { store, dev, lead } = await team();
  await createClient(store, OPERATOR, { name: 'other' });
  const { id: other } = await store.db.orm.client.findUnique({ where: { name: 'other' } });
  const bait = await dev.propose({ set: { A: 'bait' } });
  for (const [text, value] of [
    ['UPDATE proposals SET actor = ? WHERE id = ?', 'user:dev@example.com'],
    ['UPDATE proposals SET client_id = ? WHERE id = ?', other],
  ]) {
    const made = await lead.propose({ set: { A: 'x' } });
    await tamper(store, text, [value, made.id]);
    expect(await outcomeOf(lead.approve(made))).toBe('does_not_decrypt');
    expect(await lead(getProposal, { id: made.id })).toMatchObject({ damaged: true });
    expect(await lead(rejectProposal, made)).toMatchObject({ state: 'rejected' });
  }
  const made = await dev.propose({ set: { A: 'harmless' } });
  await tamper(store, 'DELETE FROM proposed_values WHERE proposal_id = ?', [made.id]);
  await tamper(store, 'UPDATE proposed_values SET proposal_id = ? WHERE proposal_id = ?', [made.id, bait.id]);
  expect(await outcomeOf(lead.approve(made))).toBe('does_not_decrypt');
  expect(await getAll(store)).toEqual(BEFORE);
});

test('a reviewer is told what is not plain from the names, and that a key is no person', async () => {
  const { store, dev, lead, acting } = await team();
  await put(store, 'A', 'the second version');
  await createClient(store, OPERATOR, { name: 'hidden' });
  await put(store, 'COPY', 'x', { client: 'hidden' });
  const edits = [
    { do: 'restore', name: 'A', version: 1 },
    { do: 'rename', name: 'B', to: 'C' },
    { do: 'copy', name: 'COPY', from: 'hidden', overwrite: false },
    { do: 'set', name: 'T', value: '', template: true, note: 'Hello' },
  ].map((edit) => ({ ...edit, client: 'app' }));
  const [{ proposal }] = await lead(editSecrets, { edits, propose: ['app'] });
  expect((await dev(getProposal, proposal)).remarks.map(({ name, text }) => `${name}: ${text}`)).toEqual([
    'T: A template · An empty value · With the note “Hello”',
    'C: Renamed from B',
    'A: As in version 1',
    'COPY: Copied from another client',
    'B: Renamed to C',
  ]);
  const key = acting(await keyCaller(store, { label: 'lead', client: 'app' }));
  expect((await dev(getProposal, await key.propose({ set: { A: 'x' } }))).createdBy).toBe('lead (API key)');
});

test('a proposal of many secrets is applied whole, and one proposer cannot fill the disk', async () => {
  const { store, dev, lead } = await team();
  await lead.approve(await dev.propose({ set: manySecrets(250) }));
  expect(await getAll(store)).toEqual({ ...BEFORE, ...manySecrets(250) });
  const withdrawn = await dev(withdrawProposal, await dev.propose({ set: manySecrets(250) }));
  expect([withdrawn.changed.length, withdrawn.more]).toEqual([100, true]);
  const made = await dev.propose({ set: { A: 'x' } });
  await tamper(store, 'UPDATE proposals SET bytes = ? WHERE id = ?', [64 * 1024 * 1024, made.id]);
  expect(await outcomeOf(dev.propose({ set: { B: 'x' } }))).toBe('too_large');
  expect(await outcomeOf(lead.propose({ set: { B: 'x' } }))).toBe('allowed');
});
