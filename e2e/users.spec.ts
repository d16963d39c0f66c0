import { Secret, TOTP } from 'otpauth';
import { expect, test } from './support/fixtures';
import {
  ADMIN,
  ageSessions,
  button,
  dialog,
  heading,
  invite,
  join,
  link,
  open,
  row,
  setUp,
  signIn,
  submit,
  takeShownText,
  throughDialog,
} from './support/steps';

test('an invited admin joins once, and is out from the next request when disabled, with their keys', async ({
  admin,
  stranger,
  server,
}) => {
  const invitation = await invite(admin, 'admin');
  await join(stranger, invitation);
  await open(stranger, '/keys?open=issue');
  await submit(dialog(stranger), { Label: 'Theirs' }, 'Issue');
  const key = await takeShownText(stranger);

  await open(stranger, '/users?open=invite');
  await submit(dialog(stranger), { Name: 'Friend', Email: 'friend@example.com' }, 'Make the link');
  await takeShownText(stranger);
  await open(stranger, '/keys');

  await link(admin, 'Second admin').click();
  await button(admin, 'Disable').click();
  await expect(dialog(admin)).toContainText(/Theirs.*invitations that came from them end: friend@example.com/);
  await button(dialog(admin), 'Disable').click();
  await expect(dialog(admin)).toContainText('Choose whether their keys are revoked.');
  await dialog(admin)
    .getByRole('radio', { name: /^Revoke/ })
    .check();
  await button(dialog(admin), 'Disable').click();
  await expect(button(admin, 'Enable')).toBeVisible();
  expect((await server.verify(key)).status).toBe(401);

  await throughDialog(stranger, 'Revoke Theirs', {}, 'Revoke');
  await expect(heading(stranger, 'Your session has ended')).toBeVisible();
  await open(admin, '/users');
  await expect(row(admin, 'Friend')).toContainText('link ended');
  await stranger.goto(invitation);
  await expect(stranger.getByText('expired or has been used')).toBeVisible();
});

test('a second factor is enrolled and then asked for, and an admin key gets a locked-out admin back in', async ({
  admin,
  stranger,
  server,
}) => {
  await open(admin, '/account');
  await button(admin, 'Turn on').click();
  await expect(admin.getByRole('img', { name: 'QR code' })).toBeVisible();
  const app = new TOTP({ secret: Secret.fromBase32(await dialog(admin).getByRole('code').textContent()) });
  await submit(dialog(admin), { 'Code from the app': app.generate() }, 'Turn on');
  const [recovery] = (await takeShownText(admin)).split('\n');

  await signIn(stranger, server.url);
  await submit(stranger, { Code: recovery }, 'Sign in');
  await expect(heading(stranger, 'Overview')).toBeVisible();
  await admin.reload();
  await expect(admin.getByText('9 recovery codes left')).toBeVisible();
  await button(admin, 'End').click();
  await expect(row(admin, 'Chrome')).toHaveCount(1);
  await link(stranger, 'Clients').click();

  await link(stranger, 'use an admin key').click();
  await submit(
    stranger,
    { 'Admin key': server.adminKey, Name: 'First admin', ...ADMIN, Password: 'another long password' },
    'Create or reset the admin',
  );
  await button(stranger, 'Sign out').click();
  await expect(heading(stranger, 'Sign in')).toBeVisible();
  await signIn(stranger, server.url, { ...ADMIN, Password: 'another long password' });
  await expect(heading(stranger, 'Overview')).toBeVisible();
});

test('after an idle session has expired, signing in leads back to the page that was asked for', async ({
  admin,
  keyward,
}) => {
  await ageSessions(keyward, { lastSeenAt: 0 });
  await open(admin, '/keys?tier=admin');
  await expect(admin.getByText('Your session has ended')).toBeVisible();
  await submit(admin, { ...ADMIN, Password: 'wrong' }, 'Sign in');
  await expect(admin.getByText('The email address or password is wrong.')).toBeVisible();
  await submit(admin, { Password: ADMIN.Password }, 'Sign in');
  await expect(admin).toHaveURL(/\/keys\?tier=admin$/);
});

test('a link that is followed after the session has ended leads on to just that page', async ({ admin, keyward }) => {
  await open(admin, '/clients');
  await ageSessions(keyward, { lastSeenAt: 0 });
  await admin.getByRole('link', { name: 'API keys', exact: true }).click();
  await expect(admin).toHaveURL(/\/sign-in\?next=%2Fkeys&expired=1$/);
});

test('an invitation through the API leaves the set-up page in place', async ({ page, keyward }) => {
  const server = await keyward.start();
  await server.ok('POST', '/users', { name: 'Early', email: 'early@example.com', role: 'admin' });
  await setUp(page, server);
});
