import { Secret, TOTP } from 'otpauth';
import { expect, test } from './support/fixtures';
import {
  ADMIN,
  button,
  dialog,
  field,
  heading,
  invite,
  join,
  link,
  open,
  row,
  submit,
  takeShownText,
  throughDialog,
} from './support/steps';

async function addAccess(scope, level, environment) {
  await field(scope, 'Level').selectOption(level);
  await field(scope, 'Environment').fill(environment);
}

test('an invited developer writes to dev, reads staging and sees nothing of prod', async ({
  admin,
  stranger: developer,
  server,
}) => {
  for (const environment of ['dev', 'staging', 'prod']) {
    await open(admin, '/clients?open=new');
    // Once there is a project, its fields are in view.
    if (environment === 'dev') await dialog(admin).getByText('Group it with other stages').click();
    await submit(dialog(admin), { Name: `shop-${environment}`, Project: 'shop', Environment: environment }, 'Create');
    await expect(heading(admin, `shop-${environment}`)).toBeVisible();
    await server.fill({ [`TOKEN_${environment}`]: `value of ${environment}` }, `shop-${environment}`);
  }
  await open(admin, '/users?open=invite');
  for (const [index, access] of [
    ['write', 'dev'],
    ['read', 'staging'],
  ].entries()) {
    await button(dialog(admin), 'Add access').click();
    await addAccess(admin.getByRole('group', { name: `Access ${index + 1}` }), ...access);
  }
  await submit(dialog(admin), { Name: 'Developer', Email: 'dev@example.com' }, 'Make the link');
  await join(developer, await takeShownText(admin));

  await expect(developer.getByRole('navigation', { name: 'Sections' }).getByRole('link')).toHaveText([
    'Overview',
    'Clients',
  ]);
  await expect(developer.getByRole('list', { name: 'Grants' })).toContainText(
    /write.*environment dev.*read.*environment staging/,
  );
  await link(developer, 'Open your clients').click();
  await expect(developer.getByRole('table').getByRole('link')).toHaveText([
    /^shop\s*side by side$/,
    'shop-dev',
    'shop-staging',
  ]);

  await link(developer, 'shop-dev').click();
  await throughDialog(developer, 'Add a secret', { Name: 'MINE', Value: 'by the developer' }, 'Save');
  await expect(link(developer, 'MINE')).toBeVisible();
  expect((await server.secrets('shop-dev')).MINE).toBe('by the developer');
  await expect(developer.getByText(/Issue a key|Delete this client|History|^Access$/)).toHaveCount(0);

  await open(developer, '/clients/shop-staging');
  await button(developer, 'Reveal TOKEN_staging').click();
  await expect(developer.getByText('value of staging')).toBeVisible();
  await expect(button(developer, 'Use it')).toBeVisible();
  await expect(developer.getByRole('main').getByRole('button')).toHaveCount(7);
  await button(developer, 'Add a secret').click();
  await expect(dialog(developer).getByRole('button', { name: /^(Save|Propose)$/ })).toHaveText('Propose');
  await button(dialog(developer), 'Cancel').click();

  await developer.keyboard.press('Control+k');
  await developer.keyboard.type('token');
  await expect(developer.getByRole('option')).toHaveText([/TOKEN_dev/, /TOKEN_staging/]);
  for (const path of ['/clients/shop-prod', '/clients/shop-none', '/audit', '/users']) {
    await open(developer, path);
    await expect(heading(developer, 'Not found')).toBeVisible();
  }

  await open(admin, '/clients/shop-staging');
  await link(admin, 'Access').click();
  await expect(row(admin, 'Developer')).toContainText(/read.*A grant on the environment staging/);
  await throughDialog(admin, 'Remove read on the environment staging from Developer', {}, 'Remove');
  await expect(row(admin, 'Developer')).toHaveCount(0);
  await open(developer, '/clients/shop-staging');
  await expect(heading(developer, 'Not found')).toBeVisible();
});

test('a group makes a member a manager, who gives a pipeline’s key the right to write', async ({
  admin,
  stranger: lead,
  server,
}) => {
  await server.fill({ A: 'one' });
  await join(lead, await invite(admin, 'member'));
  await expect(lead.getByText('You have no access yet')).toBeVisible();
  await open(admin, '/clients/app/access');
  await throughDialog(admin, 'Change the labels', { Environment: 'dev' }, 'Save');
  await expect(admin.getByText('environment dev. Grants')).toBeVisible();
  await open(admin, '/users');
  await button(admin, 'New group').click();
  await dialog(admin)
    .getByRole('checkbox', { name: /^Second member/ })
    .check();
  await submit(dialog(admin), { Name: 'leads' }, 'Create');
  await button(admin.getByRole('dialog', { name: 'leads' }), 'Give access').click();
  await addAccess(dialog(admin), 'manage', 'dev');
  await button(dialog(admin), 'Give access').click();
  await expect(admin.getByRole('list', { name: 'Grants' })).toContainText('manage');
  await link(dialog(admin), 'Second member').click();
  await expect(admin.getByText('Through the group leads')).toBeVisible();

  await open(lead, '/keys?open=issue');
  await submit(dialog(lead), { Label: 'Pipeline' }, 'Issue');
  const key = await takeShownText(lead);
  const write = async () => (await server.api('PUT', '/clients/app/secrets/A', { value: 'two' }, key)).status;
  expect(await write()).toBe(403);
  await open(lead, '/clients/app/access');
  await button(lead, 'Give access').click();
  await field(dialog(lead), 'Who').selectOption(
    await lead.getByRole('option', { name: /^Key: Pipeline/ }).getAttribute('value'),
  );
  await field(dialog(lead), 'Level').selectOption('write');
  await button(dialog(lead), 'Give access').click();
  await expect(row(lead, 'A grant on the client app')).toContainText('Pipeline');
  expect(await write()).toBe(200);
  await link(lead, 'History').click();
  await expect(lead.getByText('Second member gave access to Pipeline (write on the client app)')).toBeVisible();
});

test.describe(() => {
  test.use({ config: { requireSecondFactor: true } });

  test('with requireSecondFactor, every page leads to the enrolment until it is done', async ({ page, keyward }) => {
    const server = await keyward.start();
    await page.goto(server.url);
    await submit(page, { 'Admin key': server.adminKey, Name: 'First admin', ...ADMIN }, 'Create the first user');
    await expect(heading(page, 'Add a second factor')).toBeVisible();
    await open(page, '/clients');
    await button(page, 'Turn on').click();
    const app = new TOTP({ secret: Secret.fromBase32(await dialog(page).getByRole('code').textContent()) });
    await submit(dialog(page), { 'Code from the app': app.generate() }, 'Turn on');
    expect((await takeShownText(page)).split('\n')).toHaveLength(10);
    await link(page, 'Continue').click();
    await expect(heading(page, 'Overview')).toBeVisible();
  });
});
