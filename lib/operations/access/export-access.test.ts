import { text } from 'node:stream/consumers';
import { parse as parseCsv } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { DAY, fromNow, MINUTE } from '@/lib/base/time';
import { archiveOldEvents } from '@/lib/operations/audit/archive-events';
import { createClient } from '@/lib/operations/clients/create-client';
import { deleteClient } from '@/lib/operations/clients/delete-client';
import { updateClient } from '@/lib/operations/clients/update-client';
import { fetchFilePlaintext } from '@/lib/operations/fetching/export-secrets';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { lendKey } from '@/lib/operations/logins/lend-key';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel, travelToNoon } from '@/test/support/clock';
import { startIssuer } from '@/test/support/issuer';
import { addTrust, personalKey } from '@/test/support/logins';
import { team } from '@/test/support/proposals';
import { events, put } from '@/test/support/store';
import { grant, joined, outcomeOf } from '@/test/support/users';
import { createGroup } from './change-group';
import { exportAccess } from './export-access';

const exported = async (store, format, caller = OPERATOR) =>
  text((await exportAccess(store, caller, { format })).content);
const review = async (store) => JSON.parse(await exported(store, 'json')).items;
const minutesAgo = (time) => time && Math.round((Date.now() - Date.parse(time)) / MINUTE);

test('the review has every way into a client, and when each was last used', async () => {
  travelToNoon();
  const { store, as, acting, withKey, lead, issue } = await team();
  await createClient(store, OPERATOR, { name: 'web' });
  await updateClient(store, OPERATOR, { client: 'web', includes: ['app'] });
  await createGroup(store, OPERATOR, { name: 'ops', members: ['dev@example.com'] });
  await grant(store, 'group:ops', { level: 'read', client: 'app' });
  const trust = await addTrust(store, (await startIssuer()).trust());
  await grant(store, `trust:${trust.id}`, { level: 'read', client: 'app' });
  const [web, revoked] = [
    await issue({ label: 'Web', client: 'web', expiresAt: fromNow(DAY) }),
    await issue({ client: 'app' }),
  ];
  await revokeKeys(store, OPERATOR, { ids: [revoked.id] });
  const lending = { label: 'agent', level: 'read', client: 'app', hours: 8 };
  const agent = await withKey(
    await as(await personalKey(store, lead.self), (_, admitted) => lendKey(store, admitted, lending)),
  );
  const job = acting({ kind: 'trust', id: trust.id, name: trust.name, job: 'main', ip: null });

  await agent(readSecretPlaintext, { name: 'A' });
  for (let round = 0; round < 3; round++) {
    travel(10 * MINUTE);
    await job(fetchFilePlaintext, { format: 'json' });
    await (
      await withKey(web)
    )(fetchFilePlaintext, { client: 'web', format: 'json' });
  }
  travel(5 * MINUTE);
  const lines = await review(store);
  const ofApp = lines.filter(({ client }) => client === 'app');
  const said = ({ subject, subjectName, level, through, lastAccessAt }) =>
    `${subject.startsWith('user:') ? subject : subjectName}: ${level} by ${through}, ${minutesAgo(lastAccessAt)}`;
  expect(ofApp.map(said).sort()).toEqual([
    'Admin: manage by tier:admin, null',
    'Web: read by include:web, 5',
    'agent: read by lender:user:lead@example.com, 35',
    'deploy: read by grant, 5',
    'user:admin@example.com: manage by role:admin, null',
    'user:dev@example.com: list by grant, null',
    'user:dev@example.com: read by group:ops, null',
    'user:lead@example.com: write by grant, 35',
  ]);
  expect(ofApp.find(({ subjectName }) => subjectName === 'Web').expiresAt).toBe(web.expiresAt);
  expect(lines.filter(({ subjectName }) => subjectName === 'agent')).toHaveLength(1);
});

test('a use that has been archived counts, and that of a deleted client of the same name does not', async () => {
  const { store, lead } = await team({ auditRetentionDays: 1 });
  await createClient(store, OPERATOR, { name: 'again' });
  await put(store, 'A', 'x', { client: 'again' });
  for (const client of ['app', 'again']) await lead(readSecretPlaintext, { client, name: 'A' });
  await deleteClient(store, OPERATOR, { client: 'again' });
  await createClient(store, OPERATOR, { name: 'again' });
  travel(400 * DAY);
  expect(await archiveOldEvents(store)).toBe(true);
  const own = (await review(store)).filter(({ subject }) => subject === 'user:lead@example.com');
  expect(own.map(({ client, lastAccessAt }) => [client, minutesAgo(lastAccessAt)])).toEqual([
    ['app', 400 * 24 * 60],
    ['again', null],
  ]);
});

test('it is for admins and auditors, is on record, and starts no formula in a spreadsheet', async () => {
  const { store, lead, issue } = await team();
  const labels = ['=HYPERLINK("https://example.com")', '+1', '@SUM(A1)', 'a;-2', 'with, "quotes"'];
  for (const label of labels) await issue({ label, client: 'app' });
  expect(await outcomeOf(exported(store, 'csv', lead.self))).toBe('forbidden');
  const rows = parseCsv(await exported(store, 'csv', (await joined(store, 'auditor')).caller), { columns: true });
  expect(rows.filter(({ through }) => through === 'binding').map(({ subjectName }) => subjectName)).toEqual([
    ...labels.slice(0, 3).map((label) => `'${label}`),
    "a;'-2",
    labels[4],
  ]);
  expect(await events(store, { action: 'access.export', outcome: 'success' })).toHaveLength(1);
});
