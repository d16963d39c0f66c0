import { Secret, TOTP } from 'otpauth';
import { expect, test } from './support/fixtures';
import { SSO, startWithProvider } from './support/provider';
import {
  ADMIN,
  ageSignIns,
  button,
  dialog,
  heading,
  invite,
  open,
  row,
  setUp,
  submit,
  takeShownText,
  throughDialog,
} from './support/steps';

const email = 'second@example.com';
const REFUSED = 'Only an invited, verified email address gets in';

test('only an invited, verified address gets in, and revealing later goes through the provider again', async ({
  page: admin,
  stranger,
  keyward,
}) => {
  const { server, provider, arrive } = await startWithProvider(keyward);
  await setUp(admin, server);
  await invite(admin, 'admin');

  for (const [claims, check] of [
    [{ email: 'uninvited@example.com', email_verified: true }, 'nobody has invited this address'],
    [{ email, email_verified: false }, 'email_verified is not true, and oidc.trustEmail is off'],
  ]) {
    await arrive(stranger, claims);
    await expect(stranger.getByText(REFUSED)).toBeVisible();
    await open(admin, '/audit?action=user.signin');
    await expect(row(admin, claims.email)).toContainText(check);
  }
  await arrive(stranger, { email: 'Second@example.com', email_verified: true });
  await expect(heading(stranger, 'Overview')).toBeVisible();

  await ageSignIns(keyward);
  await open(stranger, '/clients/app');
  await Promise.all([stranger.waitForEvent('load'), throughDialog(stranger, 'Reveal A', {}, SSO)]);
  await button(stranger, 'Reveal A').click();
  await expect(stranger.getByText('hunter2')).toBeVisible();
  expect([provider.logins, server.output.includes(provider.oidc.clientSecret)]).toEqual([4, false]);

  await stranger.goto(`${server.url}/api/auth/callback/oidc?code=forged&state=forged`);
  await expect(stranger.getByText('Single sign-on failed')).toBeVisible();
});

for (const [name, settings, userInfo, idToken] of [
  ['Entra ID', {}, { email }, { email, xms_edov: true }],
  ['Cognito', {}, { email, email_verified: 'true' }, { email, email_verified: true }],
  ['Authentik', { trustEmail: true }, { email, email_verified: false }, { email, email_verified: false }],
]) {
  test(`an invited user gets in with the claims of ${name}`, async ({ page: admin, stranger, keyward }) => {
    const { server, arrive } = await startWithProvider(keyward, settings);
    await setUp(admin, server);
    await arrive(stranger, userInfo, idToken);
    await expect(stranger.getByText(REFUSED)).toBeVisible();
    await invite(admin, 'admin');
    await arrive(stranger, userInfo, idToken);
    await expect(heading(stranger, 'Overview')).toBeVisible();
  });
}

test('with no auth_time, as from Google and Dex, revealing takes the user’s own password or code', async ({
  page: admin,
  stranger,
  keyward,
}) => {
  const { server, arrive } = await startWithProvider(keyward, { ignoresAge: true });
  await setUp(admin, server);
  await invite(admin, 'admin');

  async function arriveAs(address) {
    await arrive(stranger, { email: address, email_verified: true });
    await expect(heading(stranger, 'Overview')).toBeVisible();
  }
  async function revealWith(proof) {
    await open(stranger, '/clients/app');
    await button(stranger, 'Reveal A').click();
    await expect(dialog(stranger)).toContainText('does not say when you last signed in');
    await expect(button(stranger, SSO)).toHaveCount(0);
    await submit(dialog(stranger), proof, 'Confirm');
    await expect(stranger.getByText('hunter2')).toBeVisible();
  }
  await arriveAs(ADMIN.Email);
  await revealWith({ Password: ADMIN.Password });

  await arriveAs(email);
  await open(stranger, '/account');
  await button(stranger, 'Turn on').click();
  const app = new TOTP({ secret: Secret.fromBase32(await dialog(stranger).getByRole('code').textContent()) });
  await submit(dialog(stranger), { 'Code from the app': app.generate() }, 'Turn on');
  const [recovery] = (await takeShownText(stranger)).split('\n');
  await arriveAs(email);
  await revealWith({ Code: recovery });
});
