import { expect, test } from 'vitest';
import { DAY } from '@/lib/base/time';
import { listProposals } from '@/lib/operations/proposals/list-proposals';
import { updateUser } from '@/lib/operations/users/change-user';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { BEFORE, protect, team } from '@/test/support/proposals';
import { events, getAll, rotate, tamper } from '@/test/support/store';
import { outcomeOf, visitorAt } from '@/test/support/users';
import { clearExpiredRequests, createRequest, deleteRequest } from './change-request';
import { handIn, openRequest } from './hand-in';
import { listRequests } from './list-requests';

const VALUES = [
  ['A', 'from the partner'],
  ['NEW', 'two\nlines'],
];

async function start() {
  const people = await team();
  const { store, lead } = people;
  async function ask(who = lead) {
    const made = await who(createRequest, {
      names: ['A', 'NEW'],
      note: 'Please',
      origin: 'https://keyward.example.com',
    });
    const [page, token] = made.url.split('#');
    expect(page).toBe('https://keyward.example.com/request');
    return {
      ...{ id: made.id, token },
      open: (ip) => openRequest(store, visitorAt(ip), { token }),
      send: (values = VALUES) => handIn(store, visitorAt(), { token, values }),
    };
  }
  return { ...people, ask, newest: async () => (await lead(listProposals)).items[0] };
}

test('a link shows only the names and the note, works once, and what it takes waits as a proposal', async () => {
  const { store, lead, dev, ask, newest } = await start();
  expect(await outcomeOf(ask(dev))).toBe('forbidden');
  const link = await ask();
  await rotate(store);
  for (let looks = 0; looks < 12; looks++) expect(await link.open()).toEqual({ names: ['A', 'NEW'], note: 'Please' });
  for (const wrong of [VALUES.slice(1), [VALUES[0], ['NEW', ' ']], [...VALUES, ['B', 'not asked for']]])
    expect(await outcomeOf(link.send(wrong))).toBe('invalid_input');
  const listed = await lead(listRequests);
  const stored = await store.db.orm.request.findMany();

  expect((await Promise.all([link.send(), link.send()].map(outcomeOf))).sort()).toEqual([
    'allowed',
    'wrong_credentials',
  ]);
  expect(await getAll(store)).toEqual(BEFORE);
  expect(await newest()).toMatchObject({
    requested: true,
    added: ['NEW'],
    changed: ['A'],
    createdBy: 'Partner (asked by lead)',
  });
  await lead.approve(await newest());
  expect(await getAll(store)).toMatchObject(Object.fromEntries(VALUES));
  expect([listed.items.length, (await lead(listRequests)).items]).toEqual([1, []]);
  const seen = JSON.stringify([await events(store), store.logged, listed, stored]);
  for (const secret of [link.token, VALUES[0][1]]) expect(seen).not.toContain(secret);
});

test('whoever asked could have filled it in, so for a protected client someone else approves', async () => {
  const { store, lead, admin, ask, newest } = await start();
  await (await ask()).send();
  await protect(store);
  expect(await outcomeOf(lead.approve(await newest()))).toBe('forbidden');
  expect(await admin.approve(await newest())).toMatchObject({ state: 'applied' });
});

test('a link ends when it is deleted, when its maker is disabled and when it expires, whatever the database says', async () => {
  const { store, lead, admin, ask } = await start();
  const [deleted, leavers, expiring, prolonged] = [await ask(admin), await ask(), await ask(admin), await ask(admin)];
  await lead(deleteRequest, deleted);
  await updateUser(store, OPERATOR, { id: lead.self.id, disabled: true });
  await tamper(store, 'UPDATE requests SET expires_at = ? WHERE id = ?', [
    new Date(Date.now() + 9 * DAY),
    prolonged.id,
  ]);
  travel(2.9 * DAY);
  const outcomes = (...links) => Promise.all(links.map((link) => outcomeOf(link.open())));
  expect(await outcomes(deleted, leavers, expiring)).toEqual(['wrong_credentials', 'wrong_credentials', 'allowed']);
  travel(0.2 * DAY);
  expect([await outcomeOf(expiring.send()), await outcomeOf(prolonged.send())]).toEqual([
    'wrong_credentials',
    'does_not_decrypt',
  ]);
  await clearExpiredRequests(store);
  expect(await store.db.orm.request.count()).toBe(1);
});

test('guessing is throttled by address, and bars nobody who has the link', async () => {
  const { store, ask } = await start();
  const link = await ask();
  const guess = (ip) => outcomeOf(openRequest(store, visitorAt(ip), { token: 'a guess' }));
  for (let count = 0; count < 10; count++) expect(await guess('192.0.2.7')).toBe('wrong_credentials');
  expect([await guess('192.0.2.7'), await guess('192.0.2.8')]).toEqual(['rate_limited', 'wrong_credentials']);
  expect(await outcomeOf(link.open('192.0.2.7'))).toBe('allowed');
});
