import { expect, test } from 'vitest';
import { DAY } from '@/lib/base/time';
import { archiveOldEvents } from '@/lib/operations/audit/archive-events';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { reissueKey } from '@/lib/operations/keys/reissue-key';
import { createChildKey } from '@/lib/operations/logins/create-child-key';
import { lendKey } from '@/lib/operations/logins/lend-key';
import { claimServer } from '@/lib/operations/users/claim-server';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { personalKey } from '@/test/support/logins';
import { protect, team } from '@/test/support/proposals';
import { outcomeOf, PASSWORD, visitorAt } from '@/test/support/users';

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
