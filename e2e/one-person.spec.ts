import { trusting } from '@/test/support/issuer';
import { sourceBody } from '@/test/support/source-servers';
import { expect, test } from './support/fixtures';
import { button, dialog, field, heading, link, open, submit } from './support/steps';

const IDEAS =
  /\b(projects?|environments?|trusts?|upstreams?|gateway|webhooks?|sources?|syncs?|grants?|metrics|models?)\b/i;
const SECTIONS = ['Overview', 'Clients', 'API keys', 'Integrations', 'Audit log', 'Users', 'Keyring', 'Settings'];

test('one person with one .env file meets no idea that they do not use', async ({ admin }) => {
  // The audit page's filter has every action, or a webhook that was made and deleted again could not be looked for.
  const shown = async () => (await admin.locator('body').innerText()).replace(/^\w+\.\w+$/gm, '');
  const meetsNone = async () => expect(await shown()).not.toMatch(IDEAS);
  await meetsNone();
  await link(admin, 'Create a client').click();
  await expect(field(dialog(admin), 'Name')).toBeVisible();
  await meetsNone();
  await submit(dialog(admin), { Name: 'blog' }, 'Create');
  await expect(heading(admin, 'blog')).toBeVisible();
  await meetsNone();
  await link(admin, 'Import a .env file').click();
  await submit(admin, { 'Or paste its text': 'A=one' }, 'Preview');
  await expect(button(admin, 'Back')).toBeVisible();
  await meetsNone();
  await button(admin, 'Save 1 secret').click();
  await link(admin, 'Issue a key').click();
  await expect(field(dialog(admin), 'Label')).toBeVisible();
  await meetsNone();

  // A refused field unfolds, or its message would be out of sight.
  const fold = dialog(admin).getByText('Expiry, limits and other settings');
  await fold.click();
  await field(dialog(admin), 'Requests a minute').fill('99999');
  await fold.click();
  await submit(dialog(admin), { Label: 'Blog' }, 'Issue');
  await expect(field(dialog(admin), 'Requests a minute')).toBeFocused();
  await submit(dialog(admin), { 'Requests a minute': '' }, 'Issue');
  await expect(field(admin, 'Requests a minute')).toBeHidden();
  await expect(button(admin, 'Copy the key')).toBeVisible();
  await meetsNone();
  await button(admin, 'Close without copying').click();

  for (const path of ['/', '/clients', '/clients/blog', '/keys', '/keyring', '/audit', '/settings']) {
    await open(admin, path);
    await meetsNone();
  }
  await button(admin, 'Search').click();
  await expect(admin.getByRole('option', { name: 'Create a client' })).toBeVisible();
  await meetsNone();

  // Their first colleague gets a client, since there is no environment to give.
  await admin.getByRole('option', { name: 'Invite a user' }).click();
  await button(dialog(admin), 'Add access').click();
  await expect(field(dialog(admin), 'Covers')).toHaveValue('client');
});

test('the command menu finds each feature by plain words, and the navigation stays as it was', async ({
  admin,
  server,
}) => {
  const sections = admin.getByRole('navigation', { name: 'Sections' }).getByRole('link');
  await expect(sections).toHaveText(SECTIONS);
  await server.fill({ A: 'one' });
  await trusting(server, 'read', { name: 'zebra-ci' });
  await server.ok('POST', '/groups', { name: 'zebra-keepers' });
  await server.ok('POST', '/upstreams', { name: 'zebra-ai', preset: 'openai', client: 'app', secret: 'A' });
  await server.ok('POST', '/webhooks', { name: 'Zebra chat', url: 'http://127.0.0.1:1', actions: ['backup.*'] });
  await server.ok('POST', '/clients/app/sources', { ...sourceBody('mysql://admin@127.0.0.1:1/app'), name: 'zebra-db' });
  async function go(text, option, title) {
    await open(admin, '/keyring');
    await button(admin, 'Search').click();
    await admin.keyboard.type(text);
    await admin.getByRole('option', { name: option }).click();
    await expect(admin.getByRole('heading', { name: title }).last()).toBeVisible();
  }
  for (const name of ['zebra-ci', 'zebra-keepers', 'zebra-ai', 'Zebra chat', 'zebra-db']) await go('zebra', name, name);
  await go('admin@', 'First admin User', 'First admin');
  await go('github', 'pipeline', 'Trusts');
  await go('rotate postgres', 'database’s password', 'Sources');
  await expect(link(admin, 'zebra-db')).toBeVisible();
  expect(await sections.allTextContents()).toEqual(SECTIONS);
});
