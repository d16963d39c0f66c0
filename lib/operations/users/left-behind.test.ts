import { expect, test } from 'vitest';
import { DAY } from '@/lib/base/time';
import { archiveOldEvents } from '@/lib/operations/audit/archive-events';
import { toKeyCaller } from '@/lib/operations/keys/find-bearer';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { findKey } from '@/lib/operations/keys/key-record';
import { listKeys } from '@/lib/operations/keys/list-keys';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { newStore } from '@/test/support/store';
import { firstAdmin, joined, outcomeOf, PASSWORD, visitorAt } from '@/test/support/users';
import { updateUser } from './change-user';
import { acceptInvitation, inviteUser, resetSignIn } from './invite-user';
import { getLeftBehind } from './left-behind';

async function callerOf(store, { id }) {
  return toKeyCaller({ ...(await findKey(store.db.orm, id)), client: null }, null);
}
const issue = (store, caller, label) => issueKey(store, caller, { label, tier: 'admin' });
const invite = (store, caller, name) =>
  inviteUser(store, caller, { name, email: `${name}@example.com`, role: 'admin' });
const accept = (store, { token }) => outcomeOf(acceptInvitation(store, visitorAt(), { token, password: PASSWORD }));

test.each([false, true])(
  'disabling an admin ends all that came from them, and nothing else (archived: %s)',
  async (archived) => {
    const store = await newStore({ auditRetentionDays: 1 });
    const { caller: leaver } = await firstAdmin(store);
    const { caller: stayer } = await joined(store, 'admin');
    const theirs = await issue(store, leaver, 'Theirs');
    const child = await callerOf(store, await issue(store, await callerOf(store, theirs), 'Child'));
    await issue(store, child, 'Grandchild');
    await revokeKeys(store, OPERATOR, { ids: [theirs.id] });
    await issue(store, await callerOf(store, await issue(store, stayer, 'Another’s')), 'Another’s child');
    const links = [await invite(store, leaver, 'direct'), await invite(store, child, 'indirect')];
    links.push(
      await invite(store, stayer, 'unrelated'),
      await resetSignIn(store, stayer, await invite(store, leaver, 'relinked')),
    );
    if (archived) {
      travel(2.5 * DAY);
      expect(await archiveOldEvents(store)).toBe(true);
    }

    const { keys, keyCount, invitations } = await getLeftBehind(store, OPERATOR, leaver);
    expect([keys.map(({ label }) => label), invitations]).toEqual([
      ['Admin', 'Child', 'Grandchild'],
      ['direct@example.com', 'indirect@example.com'],
    ]);
    const disable = (basedOn) =>
      updateUser(store, OPERATOR, { id: leaver.id, disabled: true, revokeKeys: true, basedOn });
    await issue(store, child, 'After the list');
    expect(await outcomeOf(disable({ keyCount }))).toBe('version_conflict');
    await disable({ keyCount: keyCount + 1, invitations });
    const active = await listKeys(store, OPERATOR, { status: 'active', limit: 10 });
    expect(active.items.map(({ label }) => label)).toEqual(['Another’s child', 'Another’s']);
    const outcomes = [];
    for (const link of links) outcomes.push(await accept(store, link));
    expect(outcomes).toEqual(['wrong_credentials', 'wrong_credentials', 'allowed', 'allowed']);
  },
);

test('an admin who is demoted cannot come back through a link that they made', async () => {
  const store = await newStore();
  await firstAdmin(store);
  const { caller } = await joined(store, 'admin');
  const link = await invite(store, caller, 'spare');
  await updateUser(store, OPERATOR, { id: caller.id, role: 'member' });
  expect(await accept(store, link)).toBe('wrong_credentials');
});
