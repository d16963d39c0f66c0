import { createHash } from 'node:crypto';
import { JOB, startIssuer } from '@/test/support/issuer';
import { Keyward } from '@/test/support/keyward';
import { expect, test } from './support/fixtures';
import { ADMIN, ageSignIns, button, dialog, field, heading, link, open, row, submit } from './support/steps';

test('a command line logs in through the page, after a fresh sign-in, and its key is ended on the account page', async ({
  admin,
  server,
  keyward,
}) => {
  await server.fill({ A: 'one' });
  const laptop = new Keyward();
  const command = laptop.spawn(['login', '--browser', '--url', server.url]);
  const [, page, code] = await command.waitFor(/(http\S+)[^]*?([A-Z]{4}-[A-Z]{4})/);
  await admin.context().clearCookies();
  await admin.goto(page);
  await submit(admin, ADMIN, 'Sign in');
  await submit(admin, { Code: 'BBBB-BBBB' }, 'Continue');
  await expect(admin.getByRole('main')).toContainText('No login is waiting');
  await submit(admin, { Code: code.toLowerCase() }, 'Continue');
  await expect(admin.getByRole('main')).toContainText('127.0.0.1, as this browser');

  await ageSignIns(keyward);
  await button(admin, 'Approve').click();
  await submit(dialog(admin), { Password: ADMIN.Password }, 'Confirm');
  await expect(heading(admin, 'You are logged in')).toBeVisible();
  expect((await command.ended).status).toBe(0);
  const run = () => laptop.run(['run', 'app', '--', 'printenv', 'A']);
  expect((await run()).stdout).toBe('one\n');

  await link(admin, 'Your account').click();
  await admin.getByRole('button', { name: /^End the key of / }).click();
  await expect(admin.getByRole('table', { name: 'Personal keys' })).toBeHidden();
  expect((await run()).stderr).toContain('has ended');
});

test('Use it shows the file’s checksum, and leads to a trust whose refusals are explained', async ({
  admin,
  server,
}) => {
  await server.fill({ A: 'one' });
  const issuer = await startIssuer();
  await open(admin, '/clients/app');
  await button(admin, 'Use it').click();
  const file = await (await fetch(`${server.url}/cli/keyward.mjs`)).text();
  await expect(dialog(admin)).toContainText(createHash('sha256').update(file).digest('hex'));
  await admin.getByRole('tab', { name: 'GitHub Actions' }).click();
  await expect(dialog(admin)).toContainText('--trust app-github');
  await link(dialog(admin), 'Create the trust').click();

  await submit(dialog(admin), { 'Repository id': JOB.repository }, 'Create');
  await expect(dialog(admin)).toContainText('That does not look like 123456789');
  await field(dialog(admin), 'For').selectOption('other');
  await submit(
    dialog(admin),
    { Issuer: 'https://token.actions.githubusercontent.com', Claims: 'ref=refs/heads/main' },
    'Create',
  );
  await expect(dialog(admin)).toContainText('repository_id');
  await field(dialog(admin), 'For').selectOption('github');
  await dialog(admin).getByText('Claims, issuer and audience').click();
  await submit(dialog(admin), { 'Repository id': JOB.repository_id, Branch: 'main', Issuer: issuer.url }, 'Create');
  await expect(heading(admin, 'app-github')).toBeVisible();
  await expect(dialog(admin)).toContainText(`keyward run app --url ${server.url} --trust app-github --`);

  const logIn = async (claims) =>
    server.api('POST', '/login', { trust: 'app-github', jwt: await issuer.token({ aud: server.url, ...claims }) }, '');
  const { key } = (await logIn()).body;
  expect(await server.ok('GET', '/clients/app/export', undefined, key)).toEqual({ A: 'one' });
  expect((await logIn({ ref: 'refs/heads/feature' })).status).toBe(401);
  await admin.reload();
  const logins = dialog(admin).getByRole('region', { name: 'Latest logins' }).getByRole('listitem');
  await expect(logins).toHaveText([/ref.*refs\/heads\/feature/, /acme\/shop/]);

  await button(dialog(admin), 'Delete').click();
  await button(admin.getByRole('dialog', { name: 'Delete app-github?' }), 'Delete').click();
  await expect(admin.getByText('Deleted app-github.')).toBeVisible();
  await expect(row(admin, 'app-github')).toHaveCount(0);
  expect((await server.api('GET', '/clients/app/export', undefined, key)).status).toBe(401);
});

test('a trust gets new signing keys and claims in its panel, and keeps the rest', async ({ admin, server }) => {
  const issuer = await startIssuer();
  const { id } = await server.ok('POST', '/trusts', issuer.trust({ jwks: issuer.jwks(), ttlSeconds: 90 }));
  const logIn = async (claims) =>
    (await server.api('POST', '/login', { trust: 'deploy', jwt: await issuer.token(claims) })).status;
  await issuer.addKey();
  expect(await logIn()).toBe(401);
  await open(admin, `/trusts?trust=${id}`);
  const form = admin.getByRole('dialog', { name: 'Edit deploy' });
  for (const fields of [{ JWKS: JSON.stringify(issuer.jwks()) }, { Claims: 'repository_id=74\nrepository_id=75' }]) {
    await button(admin, 'Edit').click();
    await submit(form, fields, 'Save');
    await expect(form).toBeHidden();
  }
  await expect(dialog(admin)).toContainText(/74 or 75.*Pasted.*90 seconds/);
  expect([await logIn({ repository_id: '75' }), issuer.requests]).toEqual([200, []]);
});
