import fs from 'node:fs';
import { DAY } from '@/lib/base/time';
import { hasProgram, shiftedClock } from '@/test/support/tools';
import { expect, test } from './support/fixtures';
import {
  ADMIN,
  ageSessions,
  button,
  dialog,
  field,
  heading,
  inDatabase,
  link,
  open,
  row,
  setUp,
  submit,
  throughDialog,
} from './support/steps';

test('who read a secret is a few clicks away, and the answer can be narrowed and exported', async ({
  admin,
  server,
}) => {
  await server.fill({ A: 'hunter2', B: 'hunter2' });
  const { key } = await server.issue({ label: 'Worker', client: 'app' });
  for (const name of ['A', 'B']) await server.ok('GET', `/clients/app/secrets/${name}`, undefined, key);
  await open(admin, '/clients/app?secret=A');
  await link(admin, 'Who read or changed it').click();
  await field(admin, 'Action').selectOption('secret.read');
  await expect(admin).toHaveURL(/action=secret.read/);
  await field(admin, 'Time').selectOption('Last 7 days');
  await expect(admin).toHaveURL(/target=secret%3Aapp%2FA&action=secret.read&from=/);
  await admin.getByRole('link', { name: /^1 event from/ }).click();
  await expect(admin).toHaveURL(/&to=/);
  await expect(admin.getByRole('row')).toHaveText([/Event/, /The key “Worker” read app\/A/]);

  await row(admin, 'Worker').getByRole('button').click();
  await link(dialog(admin), 'All events with this actor').click();
  await expect(admin.getByRole('row')).toHaveCount(3);
  const [download] = await Promise.all([admin.waitForEvent('download'), link(admin, 'Export JSON Lines').click()]);
  const lines = fs
    .readFileSync(await download.path(), 'utf8')
    .trim()
    .split('\n');
  expect(lines.map((line) => JSON.parse(line).target)).toEqual(['secret:app/A', 'secret:app/B']);
});

test('after a review only what is new is shown, and tampering is named', async ({ admin, server, keyward }) => {
  await open(admin, '/audit');
  await throughDialog(admin, 'Mark all as reviewed', { Note: 'All fine' }, 'Mark as reviewed');
  await expect(admin.getByText(/Everything has been reviewed.*All fine/)).toBeVisible();
  await server.issue({ label: 'Later' });
  await admin.reload();
  await link(admin, 'Show only what is new').click();
  await expect(admin.getByRole('row')).toHaveText([/Event/, /issued the key Later/]);

  inDatabase(keyward, (db) =>
    db.exec("UPDATE audit_events SET details = 'not JSON', action = 'constructor' WHERE seq = 2"),
  );
  await open(admin, '/audit');
  await button(admin, 'Verify the chain').click();
  await expect(dialog(admin)).toContainText('Event 2 was changed');
});

test('an export has the filter that was just typed, also after the session has ended', async ({
  admin,
  server,
  keyward,
}) => {
  await server.fill({ A: 'one', B: 'two' });
  const target = admin.getByRole('searchbox');
  async function exportedTargets(start) {
    const [download] = await Promise.all([admin.waitForEvent('download'), start()]);
    const lines = fs
      .readFileSync(await download.path(), 'utf8')
      .trim()
      .split('\n');
    return lines.map((line) => JSON.parse(line).target);
  }
  await open(admin, '/audit');
  await target.fill('App/A');
  expect(await exportedTargets(() => link(admin, 'Export JSON Lines').click())).toEqual(['secret:app/A']);
  await target.fill('ap/A');
  await expect(admin.getByText('There is no client named ap.')).toBeVisible();
  await target.fill('app/B');
  await expect(row(admin, 'app/B')).toBeVisible();
  await ageSessions(keyward, { lastSeenAt: 0 });
  await link(admin, 'Export JSON Lines').click();
  const signIn = () => submit(dialog(admin), { Password: ADMIN.Password }, 'Sign in');
  expect(await exportedTargets(signIn)).toEqual(['secret:app/B']);
});

if (hasProgram('faketime')) {
  test('an archived range says so, with a command that finds its events', async ({ page, keyward }) => {
    keyward.write('keyward.json', JSON.stringify({ audit: { retentionDays: 1 } }));
    const earlier = await keyward.start([], { env: shiftedClock('-5d') });
    await earlier.fill({ A: 'one' });
    await earlier.stop();
    const server = await keyward.start();
    await expect.poll(async () => (await server.ok('GET', '/audit?action=secret.write')).items).toEqual([]);
    await setUp(page, server);
    await open(page, `/audit?target=secret:app/A&to=${new Date(Date.now() - 3 * DAY).toISOString()}`);
    await expect(heading(page, 'Older events have been archived')).toBeVisible();
    await expect(page.getByText('This range reaches into the archives')).toBeVisible();
    const { stdout } = await keyward.ok((await page.getByRole('code').textContent()).split(' ').slice(1));
    expect(JSON.parse(stdout)).toMatchObject({ action: 'secret.write', target: 'secret:app/A' });
  });
}
