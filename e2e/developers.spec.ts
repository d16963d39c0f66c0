import { DashboardUser } from '@/test/support/dashboard';
import { violationsOn } from './support/axe';
import { expect, test } from './support/fixtures';
import { button, dialog, field, heading, join, link, open, row, submit, throughDialog } from './support/steps';

const files = (texts) =>
  Object.entries(texts).map(([name, text]) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(text) }));

async function keyOf(page, { url }) {
  const user = new DashboardUser(url);
  user.cookie = (await page.context().cookies()).map(({ name, value }) => `${name}=${value}`).join('; ');
  return user.logIn();
}

test('a reader sets, sees and deletes a personal value, and nobody else is shown it', async ({
  admin,
  server,
  stranger: member,
}) => {
  await server.fill({ HOST: 'shared' });
  await open(admin, '/clients/app?secret=HOST');
  await expect(button(dialog(admin), 'Rename')).toBeVisible();
  await expect(admin.getByText(/personal/i)).toHaveCount(0);

  const grants = [{ level: 'read', client: 'app' }];
  await join(
    member,
    (await server.ok('POST', '/users', { name: 'Dev', email: 'dev@example.com', role: 'member', grants })).inviteUrl,
  );
  await open(member, '/clients/app?secret=HOST');
  await throughDialog(member, 'Use a personal value', { Value: '[keyward:HOST]' }, 'Save');
  await expect(dialog(member)).toContainText('run --redact');
  await submit(dialog(member), { Value: 'my-laptop' }, 'Save');
  await expect(button(member, 'Change my personal value')).toBeVisible();
  await button(dialog(member), 'Close').click();
  await expect(row(member, 'you have a personal value')).toContainText('HOST');
  expect(await member.content()).not.toContain('my-laptop');
  await button(member, 'Reveal your personal value of HOST').click();
  await button(member, 'Reveal HOST').click();
  await expect(member.getByRole('table', { name: 'Your personal values' })).toContainText('my-laptop');
  await expect(member.getByRole('table', { name: 'Secrets' })).toContainText('shared');
  expect(await violationsOn(member, [])).toEqual([]);
  const key = await keyOf(member, server);
  expect(await server.ok('GET', '/clients/app/export', undefined, key)).toEqual({ HOST: 'my-laptop' });

  await open(admin, '/clients/app');
  await expect(row(admin, 'HOST')).toHaveCount(1);
  await expect(admin.getByText(/personal/i)).toHaveCount(0);
  await throughDialog(member, 'Delete your personal value of HOST', {}, 'Delete');
  await expect(heading(member, 'Your personal values')).toBeHidden();
  expect(await server.ok('GET', '/clients/app/export', undefined, key)).toEqual({ HOST: 'shared' });
});

test('a lent key shows on its lender’s account, where it can be ended alone', async ({ admin, server }) => {
  const personal = await keyOf(admin, server);
  const { key } = await server.ok('POST', '/lend', { label: 'helper', environment: 'dev' }, personal);
  await open(admin, '/account');
  await expect(row(admin, 'helper')).toContainText('at most list access in the environment dev');
  await button(admin, 'End the key of helper').click();
  await expect(row(admin, 'helper')).toBeHidden();
  const status = async (one) => (await server.api('GET', '/whoami', undefined, one)).status;
  expect([await status(key), await status(personal)]).toEqual([401, 200]);
});

test('several files in one drop become a project, after one plan', async ({ admin, server }) => {
  await server.ok('POST', '/clients', { name: 'shop-dev', project: 'shop', environment: 'dev' });
  await open(admin, '/clients/shop-dev/import');
  await expect(button(admin, 'Preview')).toBeEnabled();
  await admin.locator('input[type=file]').setInputFiles(files({ '.env.example': 'A=', '.env': 'A=b' }));
  await expect(admin.locator('label').getByText('.env', { exact: true })).toBeVisible();
  await admin.locator('input[type=file]').setInputFiles(
    files({
      '.env': 'HOST=dev\nURL=pg://${HOST}',
      '.env.production': 'HOST=live',
      '.env.local': 'HOST=mine',
      '.env.example': 'HOST=an-example-value',
    }),
  );
  await expect(field(admin, 'Project')).toHaveValue('shop');
  await button(admin, 'Preview').click();
  await expect(admin.getByRole('region', { name: '.env.production' })).toContainText('shop-production New client');
  await expect(admin.getByRole('list', { name: 'Skipped' })).toContainText('.env.example');
  expect(await violationsOn(admin, [])).toEqual([]);
  for (const label of [/my personal values/, /Fill in/]) await admin.getByLabel(label).check();

  await server.fill({ HOST: 'from another tab' }, 'shop-dev');
  await button(admin, 'Import').click();
  await expect(admin.getByRole('alert').filter({ hasText: 'has changed since the preview: HOST' })).toBeVisible();
  await button(admin, 'Import').click();
  await expect(heading(admin, 'shop')).toBeVisible();
  expect([await server.secrets('shop-dev'), await server.secrets('shop-production')]).toEqual([
    { HOST: 'dev', URL: 'pg://dev' },
    { HOST: 'live' },
  ]);
  expect((await server.ok('GET', '/clients/shop-dev/export', undefined, await keyOf(admin, server))).URL).toBe(
    'pg://mine',
  );
  await link(admin, 'Import files').click();
  await expect(field(admin, 'Project')).toHaveValue('shop');
});
