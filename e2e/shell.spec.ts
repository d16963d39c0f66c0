import { expect, test } from './support/fixtures';
import { button, dialog, field, heading, link, open, row, submit, takeShownText, throughDialog } from './support/steps';

test('by keyboard alone, the command menu finds a secret, a key and an action, and focus returns from a dialog', async ({
  admin,
  server,
}) => {
  await server.fill({ STRIPE_KEY: 'one' });
  await server.issue({ label: 'Nightly job' });
  async function go(text, option) {
    await expect(admin.getByRole('dialog')).toHaveCount(0);
    await admin.keyboard.press('ControlOrMeta+k');
    await admin.keyboard.type(text);
    await expect(admin.getByRole('option', { name: option, selected: true })).toBeVisible();
    await admin.keyboard.press('Enter');
  }
  await go('str', 'STRIPE_KEY');
  await expect(heading(dialog(admin), 'STRIPE_KEY')).toBeVisible();
  await admin.keyboard.press('Escape');
  await go('nightly', 'Nightly job');
  await button(admin, 'Reissue').press('Enter');
  await expect(dialog(admin)).toBeVisible();
  await admin.keyboard.press('Escape');
  await expect(button(admin, 'Reissue')).toBeFocused();
  await go('create', 'Create a client');
  await expect(field(dialog(admin), 'Name')).toBeFocused();
  await admin.keyboard.type('typed\n');
  await expect(heading(admin, 'typed')).toBeVisible();
});

test('the focus stays near a button that goes away with what it did', async ({ admin, server }) => {
  const { id } = await server.issue({ label: 'Old' });
  const focusIsIn = (scope) => expect(scope.locator(':scope:focus-within')).toHaveCount(1);
  await open(admin, '/keys');
  await throughDialog(admin, 'Revoke Old', {}, 'Revoke');
  await expect(row(admin, 'Old')).toContainText('revoked');
  await focusIsIn(row(admin, 'Old'));
  await throughDialog(admin, 'Issue a key', { Label: 'New' }, 'Issue');
  await takeShownText(admin);
  await expect(button(admin, 'Issue a key')).toBeFocused();

  await open(admin, `/keys/${id}`);
  await throughDialog(admin, 'It has leaked', {}, 'Mark as leaked');
  await expect(heading(admin, 'Values to change')).toBeVisible();
  await focusIsIn(admin.getByRole('main'));

  await server.fill({ A: 'one', B: 'two' });
  await open(admin, '/clients/app?secret=A');
  await throughDialog(admin, 'Delete', {}, 'Delete');
  await button(admin, 'Bring back A').press('Enter');
  await expect(heading(admin, 'Recently deleted')).toBeHidden();
  await focusIsIn(admin.getByRole('main'));
});

test('the icon’s link stays in place between pages, so the browser never looks for another icon', async ({ admin }) => {
  const icon = await admin.locator('link[rel=icon]').elementHandle();
  await admin.getByRole('navigation').getByRole('link', { name: 'API keys' }).click();
  await expect(admin).toHaveTitle('API keys · Keyward');
  expect(await icon.evaluate((element) => element.isConnected)).toBe(true);
  // The headless shell asks for no icon by itself.
  const answer = await admin.request.get(await icon.evaluate((element) => element.href));
  expect([answer.status(), answer.headers()['content-type']]).toEqual([200, 'image/svg+xml']);
});

test('the reminder stays until the master key’s backup is confirmed, and a chosen theme stays too', async ({
  admin,
  keyward,
}) => {
  await link(admin, 'Back up the master key').click();
  await expect(admin.getByText(keyward.file('.enckey'))).toBeVisible();
  await throughDialog(admin, 'I have backed it up', {}, 'Yes, it is backed up');
  await expect(admin.getByText('Confirmed just now')).toBeVisible();
  await expect(link(admin, 'Back up the master key')).toBeHidden();
  await admin.getByRole('link', { name: 'Your account' }).click();
  await field(admin, 'Theme').selectOption('dark');
  await admin.reload();
  await expect(admin.locator('body')).toHaveCSS('background-color', 'rgb(12, 12, 15)');
});

test.describe(() => {
  test.use({ expectedNoise: /Failed to load resource/ });

  test('what does not exist gets a page that says so', async ({ admin }) => {
    for (const path of [
      '/nothing',
      '/clients/nothing',
      '/clients/%20',
      '/keys/nothing',
      '/keyring/rotations/nothing',
    ]) {
      expect((await open(admin, path)).status()).toBe(404);
      await expect(heading(admin, 'Not found')).toBeVisible();
    }
  });

  test('when the server goes away the page says so, keeps what was typed, and goes on when it is back', async ({
    admin,
    server,
    keyward,
  }) => {
    await open(admin, '/clients?open=new');
    await server.stop();
    await submit(dialog(admin), { Name: 'kept' }, 'Create');
    await expect(dialog(admin)).toContainText('The server did not answer');
    await expect(admin.getByText('The server is not answering')).toBeVisible();
    await keyward.start(['--port', new URL(server.url).port]);
    await expect(admin.getByText('The server is not answering')).toBeHidden();
    await button(dialog(admin), 'Create').click();
    await expect(heading(admin, 'kept')).toBeVisible();
  });
});
