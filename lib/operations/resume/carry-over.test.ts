import path from 'node:path';
import { expect, test } from 'vitest';
import { createGroup, deleteGroup, updateGroup } from '@/lib/operations/access/change-group';
import { deleteGrant } from '@/lib/operations/access/delete-grant';
import { archiveOldEvents } from '@/lib/operations/audit/archive-events';
import { verifyChain } from '@/lib/operations/audit/verify-chain';
import { createBackup } from '@/lib/operations/backup/create-backup';
import { restoreBackup } from '@/lib/operations/backup/restore-backup';
import { deleteClient } from '@/lib/operations/clients/delete-client';
import { readLaterBackup, readWithHead } from '@/lib/operations/custody/restore/read-newer';
import { approveProposal } from '@/lib/operations/proposals/approve-proposal';
import { reissueKey } from '@/lib/operations/keys/reissue-key';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { rejectProposal } from '@/lib/operations/proposals/end-proposal';
import { createRequest } from '@/lib/operations/requests/change-request';
import { deleteTrust } from '@/lib/operations/trusts/delete-trust';
import { updateUser } from '@/lib/operations/users/change-user';
import { resetSignIn } from '@/lib/operations/users/invite-user';
import { DAY, HOUR } from '@/lib/base/time';
import { OPERATOR } from '@/lib/store/rights/caller';
import { write } from '@/lib/store/write';
import { temporaryFolder } from '@/test/support/clean-up';
import { travel } from '@/test/support/clock';
import { connectTo, newLocation } from '@/test/support/databases';
import { newGate } from '@/test/support/gate';
import { startIssuer } from '@/test/support/issuer';
import { addTrust } from '@/test/support/logins';
import { newPlatform } from '@/test/support/platforms';
import { protect, team } from '@/test/support/proposals';
import { get, storeWith } from '@/test/support/store';
import { syncTo } from '@/test/support/syncs';
import { devAndProd, firstAdmin, joined, memberWith } from '@/test/support/users';
import { getPause } from './get-pause';
import { beginPause } from './pause';

async function backUp(store) {
  return (await createBackup(store, OPERATOR, path.join(temporaryFolder(), 'keyward.backup'))).file;
}

/** Backs up, does `since`, and restores with what a later backup tells. */
async function restoredAfter(store, since) {
  const { backup, head } = await readWithHead(await backUp(store), store.masterKey);
  await since();
  const { upTo, endings } = await readLaterBackup(await backUp(store), { text: store.masterKey }, head);
  const location = await newLocation();
  await restoreBackup(await connectTo(location), backup);
  const copy = await newGate({ location });
  await write(copy.store, (tx) => beginPause(tx, backup.header.createdAt, { knownUpTo: upTo, endings }));
  expect(await verifyChain(copy.store, OPERATOR)).toMatchObject({ ok: true });
  return { ...copy, report: (await getPause(copy.store, OPERATOR)).restore };
}

test('keys that have ended since stay ended, but those of a deleted client come back with it', async () => {
  const { store, issue } = await newGate();
  await devAndProd(store);
  const keys = [];
  for (const label of ['leaked', 'reissued', 'kept']) keys.push(await issue({ label }));
  keys.push(await issue({ label: 'bound', client: 'app' }));
  const {
    ask,
    report,
    store: copy,
  } = await restoredAfter(store, async () => {
    await revokeKeys(store, OPERATOR, { ids: [keys[0].id], leaked: true });
    await reissueKey(store, OPERATOR, { id: keys[1].id, graceSeconds: 3600 });
    await deleteClient(store, OPERATOR, { client: 'app' });
  });
  const answers = () => Promise.all(keys.map((key) => ask(key)));
  expect(await answers()).toEqual(['key_revoked', 'accepted', 'accepted', 'accepted']);
  expect(report.keys.map(({ label }) => label)).toEqual(['reissued', 'kept', 'bound']);
  expect(await copy.db.orm.leak.findMany()).toMatchObject([{ id: `key:${keys[0].id}` }]);
  travel(HOUR);
  expect(await answers()).toEqual(['key_revoked', 'key_expired', 'accepted', 'accepted']);
});

test('users, grants, groups and trusts lose what was taken from them, and what cannot be carried over is named', async () => {
  const { store } = await newGate();
  await firstAdmin(await devAndProd(store));
  const { caller: left } = await joined(store, 'member', 'left@example.com');
  const { caller: back } = await joined(store, 'member', 'back@example.com');
  const { caller: demoted } = await joined(store, 'admin', 'demoted@example.com');
  const member = await (await memberWith(store, [{ level: 'read', client: 'app' }]))();
  await createGroup(store, OPERATOR, { name: 'ops', members: [member.email, back.email] });
  await createGroup(store, OPERATOR, { name: 'old', members: [] });
  const trust = await addTrust(store, (await startIssuer()).trust());
  const { report } = await restoredAfter(store, async () => {
    for (const [{ id }, disabled] of [
      [left, true],
      [back, true],
      [back, false],
    ])
      await updateUser(store, OPERATOR, { id, disabled });
    await updateUser(store, OPERATOR, { id: demoted.id, role: 'member' });
    await resetSignIn(store, OPERATOR, back);
    await deleteGrant(store, OPERATOR, await store.db.orm.grant.findFirst({ where: { userId: member.id } }));
    await updateGroup(store, OPERATOR, { group: 'ops', name: 'platform', members: [] });
    await updateGroup(store, OPERATOR, { group: 'platform', members: [back.email] });
    await deleteGroup(store, OPERATOR, { name: 'old' });
    await deleteTrust(store, OPERATOR, trust);
  });
  expect(report.carriedOver).toEqual([
    'Disabled left@example.com',
    'Changed demoted@example.com from admin to member',
    expect.stringMatching(/^Took read on .*app from /),
    'Took member@example.com out of the group ops',
    'Deleted the group old',
    'Deleted the trust deploy',
  ]);
  expect(report).toMatchObject({ notCarriedOver: ['The password and second factor of back@example.com'], trusts: [] });
  expect(report.users.map(({ email, role }) => `${email.split('@')[0]} ${role}`)).toEqual([
    'admin admin',
    'back member',
    'demoted member',
    'member member',
  ]);
});

test('a revocation that has since been archived is found too', async () => {
  const { store, issue } = await newGate({ auditRetentionDays: 1 });
  const key = await issue();
  const { ask } = await restoredAfter(store, async () => {
    await revokeKeys(store, OPERATOR, { ids: [key.id] });
    travel(3 * DAY);
    await issue();
    while (await archiveOldEvents(store));
    expect(await store.db.orm.auditEvent.count({ where: { action: 'key.revoke' } })).toBe(0);
  });
  expect(await ask(key)).toBe('key_revoked');
});

test('an open proposal comes back with its values; a rejected one, a link and the want of protection do not', async () => {
  const { store, dev, lead } = await team();
  const [kept, rejected] = [await dev.propose({ set: { A: 'kept' } }), await dev.propose({ set: { B: 'rejected' } })];
  await lead(createRequest, { names: ['A'], origin: '' });
  const { store: copy, report } = await restoredAfter(store, async () => {
    await lead(rejectProposal, rejected);
    await protect(store);
  });
  expect(report.carriedOver).toEqual(['Ended the rejected proposal of dev for app', 'Protected app']);
  expect([await copy.db.orm.request.count(), await copy.db.orm.proposedValue.count()]).toEqual([0, 1]);
  await approveProposal(copy, OPERATOR, kept);
  expect(await get(copy, 'A')).toBe('kept');
});

test('a sync that was deleted since stays deleted, and one that was narrowed is off', async () => {
  const [store, platform, syncs] = [await storeWith({ A: 'one' }), await newPlatform(), {}];
  for (const name of ['deleted', 'kept', 'narrowed'])
    await (syncs[name] = await syncTo(store, platform, { name })).push();
  const { store: copy } = await restoredAfter(store, async () => {
    await syncs.deleted.remove();
    await syncs.kept.update({ token: 'another' });
    await syncs.narrowed.update({ names: ['B'] });
  });
  expect(await copy.db.orm.sync.findMany({ orderBy: { name: 'asc' } })).toMatchObject([
    { name: 'kept', startedAt: expect.any(Date) },
    { name: 'narrowed', startedAt: null },
  ]);
});
