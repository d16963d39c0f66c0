import { newPlatform } from '@/test/support/platforms';
import { expect, test } from './support/fixtures';
import { button, dialog, field, integration, link, open, row, submit, throughDialog } from './support/steps';

const region = (scope, name) => scope.getByRole('region', { name });

test('the wizard leads from a token to a sync that follows, fails visibly and is deleted', async ({
  admin,
  server,
}) => {
  const platform = await newPlatform();
  platform.set('PASTED', 'by hand');
  await server.fill({ A: 'hunter2-one', PASTED: 'hunter2-two', GITHUB_X: 'x' });
  const main = admin.getByRole('main');
  await integration(admin, 'Syncs');
  await link(admin, 'Add a sync').click();
  await admin.getByText('Only some names, or another server').click();
  await submit(admin, { Repository: 'shop', Token: 'expired', 'Base URL': platform.url }, 'Next');
  await expect(main.getByRole('alert')).toContainText('must look like acme/shop');
  await submit(admin, { Repository: 'acme/shop' }, 'Next');
  const result = region(admin, 'Result of the dry run');
  await expect(result).toContainText('does not accept the token');
  await throughDialog(admin, 'New token', { Token: platform.token }, 'Save');
  await button(admin, 'Repeat the dry run').click();
  await expect(result).toContainText(/To add A.*GITHUB_X.*reserves.*Not ours PASTED/);
  expect(platform.writes()).toEqual([]);

  await field(result, 'PASTED').check();
  await button(admin, 'Push and turn on').click();
  await expect(row(admin, 'PASTED')).toContainText('Accepted');
  expect(platform.values()).toEqual({ A: 'hunter2-one', PASTED: 'hunter2-two' });
  expect(await admin.content()).not.toMatch(/hunter2|made-up/);

  await throughDialog(admin, 'Names', { Names: '*, !PASTED, !GITHUB_*' }, 'Dry run');
  await expect(dialog(admin)).toContainText('To delete PASTED');
  expect(platform.values()).toHaveProperty('PASTED');
  await button(dialog(admin), 'Save').click();
  await expect(row(admin, 'PASTED')).toBeHidden();

  platform.token = 'renewed';
  await server.ok('PUT', '/clients/app/secrets/A', { value: 'other' });
  await expect(row(admin, 'Has an old value')).toBeVisible();
  await expect(main.getByRole('alert')).toContainText('may have expired');
  await open(admin, '/');
  await link(admin, 'Open the sync').click();
  await throughDialog(admin, 'New token', { Token: 'renewed' }, 'Save');
  await expect(row(admin, 'Accepted')).toBeVisible();

  await button(admin, 'Delete').click();
  await dialog(admin).getByRole('radio', { name: 'Remove its copies' }).check();
  await button(dialog(admin), 'Delete the sync').click();
  await expect(link(admin, 'Add a sync')).toBeVisible();
  expect(platform.values()).toEqual({});
});

test('a replacement shows that Vercel waits for a deployment, until there is one', async ({ admin, server }) => {
  const platform = await newPlatform('vercel');
  await server.fill({ KEY: 'the old value' });
  await server.ok('POST', '/clients/app/syncs', platform.body);
  await server.ok('POST', '/clients/app/syncs/to/push');
  const { id } = await server.ok('POST', '/replacements', { client: 'app', name: 'KEY', value: 'the new value' });
  await open(admin, `/replacements/${id}`);
  const holder = admin.getByRole('listitem').filter({ hasText: 'The sync app/to' });
  await expect(holder).toContainText('takes effect with the next deployment');
  await link(holder, 'The sync app/to').click();
  await expect(admin.getByRole('main')).toContainText('Deploy it, or add a deploy hook');
  await throughDialog(admin, 'Deploy hook', { 'Deploy hook (optional)': platform.hook }, 'Save');
  await expect(row(admin, 'KEY')).toContainText('Accepted');
  await open(admin, `/replacements/${id}`);
  await expect(holder).toContainText('Moved');
});
