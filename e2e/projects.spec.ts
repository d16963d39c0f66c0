import { expect, test } from './support/fixtures';
import { button, dialog, field, heading, inDatabase, link, open, submit, throughDialog } from './support/steps';

const cell = (page, name) => page.getByRole('button', { name, exact: true });
const region = (page, name) => page.getByRole('region', { name, exact: true });

async function shop(server) {
  await server.fill({ KEY: 'hunter-test', ONLY_DEV: 'hunter-dev', SAME: 'hunter-same' }, 'shop-dev');
  await server.fill({ KEY: 'hunter-live', SAME: 'hunter-same' }, 'shop-prod');
  await server.fill({ SMTP: 'hunter-mail' }, 'mail');
}

async function labelled(server) {
  await shop(server);
  for (const environment of ['dev', 'prod'])
    await server.ok('PATCH', `/clients/shop-${environment}`, { project: 'shop', environment, includes: ['mail'] });
}

test('an admin confirms the labels, shares a client, and sees what differs without any value', async ({
  admin,
  server,
}) => {
  await shop(server);
  await open(admin, '/clients');
  await throughDialog(admin, 'Review the labels', {}, 'Confirm');
  await expect(button(admin, 'Review the labels')).toBeHidden();
  await open(admin, '/clients/shop-prod/access');
  await throughDialog(admin, 'Change the includes', { 'Included clients': 'mail' }, 'Save');
  await expect(region(admin, 'Includes')).toContainText('takes the secrets of mail');
  await open(admin, '/clients/mail');
  await expect(link(admin, 'shop-prod')).toBeVisible();
  await expect(button(admin, 'Delete this client')).toBeHidden();

  await open(admin, '/clients');
  await admin.getByRole('link', { name: 'shop side by side' }).click();
  await expect(admin.getByRole('rowheader')).toHaveText(['ONLY_DEV', 'SAME', 'SMTP', 'KEY']);
  for (const name of ['ONLY_DEV in prod: missing', 'SAME in prod: same value as dev', 'SMTP in prod: from mail'])
    await expect(cell(admin, name)).toBeVisible();
  expect(await (await admin.request.get(admin.url())).text()).not.toMatch(/hunter|[0-9a-f]{64}/);
  await button(admin, 'Same as production 1').click();
  await expect(admin.getByRole('rowheader')).toHaveText(['SAME']);
});

test('secrets are added to several environments, copied across, overridden, and given to a new one', async ({
  admin,
  server,
}) => {
  await labelled(server);
  await open(admin, '/projects/shop');
  await button(admin, 'Add a secret').click();
  await field(dialog(admin), 'prod').check();
  await submit(dialog(admin), { Name: 'REGION', Value: 'eu' }, 'Save');
  await expect(cell(admin, 'REGION in prod: same value as dev')).toBeVisible();

  await field(admin, 'Choose ONLY_DEV').check();
  await throughDialog(admin, 'Copy across', {}, 'Copy');
  await cell(admin, 'SMTP in dev: from mail').click();
  await button(admin, 'Reveal SMTP in dev').click();
  await expect(region(admin, 'dev')).toContainText('hunter-mail');
  await button(region(admin, 'dev'), 'Override').click();
  await submit(dialog(admin), { Value: 'local' }, 'Save');
  await expect(region(admin, 'dev')).toContainText('overrides mail');
  await button(dialog(admin), 'Close').click();

  await button(admin, 'New environment').click();
  await field(dialog(admin), 'With the names of').selectOption('prod');
  await dialog(admin).getByLabel('Include mail too').check();
  await submit(dialog(admin), { Environment: 'staging' }, 'Create');
  await expect(cell(admin, 'KEY in staging: empty')).toBeVisible();
  expect(await server.secrets('shop-prod')).toMatchObject({
    REGION: 'eu',
    ONLY_DEV: 'hunter-dev',
    SMTP: 'hunter-mail',
  });
  expect(await server.secrets('shop-staging')).toEqual({
    KEY: '',
    ONLY_DEV: '',
    REGION: '',
    SAME: '',
    SMTP: 'hunter-mail',
  });
});

test('several edits are reviewed and saved once, and leaving with them asks first', async ({ admin, server }) => {
  const before = { GONE: 'g', OLD: 'o', USER: 'old' };
  await server.fill(before);
  await link(admin, 'Clients').first().click();
  await link(admin, 'app').click();
  await button(admin, 'Edit several').click();
  await throughDialog(admin, 'Change USER', { Value: 'new' }, 'Add to the edits');
  await link(admin, 'OLD').click();
  await throughDialog(admin, 'Rename', { 'New name': 'PASS' }, 'Add to the edits');
  await link(admin, 'GONE').click();
  await throughDialog(admin, 'Delete', {}, 'Add to the edits');
  await button(admin, 'Add a secret').click();
  await dialog(admin).getByLabel('Template').check();
  await field(admin, 'Value').pressSequentially('${');
  await expect(admin.getByRole('option')).toHaveText(['USER', 'PASS']);
  for (const key of ['Enter', ':', '$', '{', 'ArrowDown', 'Enter']) await admin.keyboard.press(key);
  await expect(field(admin, 'Value')).toHaveValue('${USER}:${PASS}');
  await submit(dialog(admin), { Name: 'LOGIN' }, 'Add to the edits');

  const asked = [];
  admin.on('dialog', (question) => question.dismiss().then(() => asked.push(question.type())));
  const ways = [
    () => link(admin, 'Overview').click(),
    async () => {
      await admin.keyboard.press('Control+k');
      await admin.getByRole('option', { name: 'Issue an API key' }).click();
    },
    () => admin.evaluate(() => history.go(-3)),
    () => admin.evaluate(() => void setTimeout(() => location.reload())),
  ];
  for (const [at, leave] of ways.entries()) {
    await leave();
    await expect.poll(() => asked.length).toBe(at + 1);
    await expect(region(admin, 'Unsaved edits')).toContainText('4 unsaved edits');
  }
  expect(await server.secrets()).toEqual(before);

  await server.ok('PUT', '/clients/app/secrets/GONE', { value: 'wanted after all' });
  await throughDialog(admin, 'Review', { Note: 'New account' }, 'Save 4 edits');
  await expect(dialog(admin).getByRole('alert')).toContainText(/GONE has changed.*now at version 2/);
  await button(admin, 'Leave out GONE of app').click();
  await button(admin, 'Save 3 edits').click();
  await expect(region(admin, 'Unsaved edits')).toBeHidden();
  expect(await server.secrets()).toEqual({ GONE: 'wanted after all', LOGIN: 'new:o', PASS: 'o', USER: 'new' });
  await link(admin, 'Changes').click();
  await expect(admin.getByRole('list', { name: 'Changes' }).getByRole('listitem').first()).toContainText('New account');
  expect(asked).toHaveLength(ways.length);
});

test('an import offers a template, and undo shows what it will do and takes the import back', async ({
  admin,
  server,
}) => {
  await server.fill({ HOST: 'good' });
  await open(admin, '/clients/app/import');
  await submit(admin, { 'Or paste its text': 'HOST=bad\nURL=pg://${HOST}' }, 'Preview');
  await field(admin, 'Make URL a template').check();
  await button(admin, 'Save 2 secrets').click();
  await expect(heading(admin, 'app')).toBeVisible();
  expect(await server.secrets()).toEqual({ HOST: 'bad', URL: 'pg://bad' });
  await button(admin, 'Change URL').click();
  await button(admin, 'Load the current value').click();
  await expect(field(admin, 'Value')).toHaveValue('pg://${HOST}');
  await submit(dialog(admin), { Value: '${NONE}' }, 'Save');
  await expect(dialog(admin).getByRole('alert')).toContainText('URL needs NONE');
  await button(admin, 'Cancel').click();

  await link(admin, 'Changes').click();
  await button(admin, 'Undo revision 2').click();
  await expect(dialog(admin).getByRole('alert')).toContainText('Changed since then: HOST');
  await button(dialog(admin), 'Close').click();
  await button(admin, 'Undo revision 3').click();
  await expect(dialog(admin)).toContainText(/Restores the earlier value of HOST\s*Deletes URL/);
  await button(dialog(admin), 'Undo').click();
  await expect(button(admin, 'Undo revision 4')).toBeVisible();
  expect(await server.secrets()).toEqual({ HOST: 'good' });
});

test.describe(() => {
  test.use({ viewport: { width: 360, height: 740 } });

  test('a grid of 10 environments and 500 names is worked by keyboard at the width of a phone', async ({
    admin,
    server,
  }) => {
    for (const environment of [...'abcdefghi', 'prod']) {
      const names = Array.from({ length: environment === 'prod' ? 499 : 500 }, (_, at) => `S${100 + at}`);
      await server.fill(Object.fromEntries(names.map((name) => [name, name + environment])), `big-${environment}`);
      await server.ok('PATCH', `/clients/big-${environment}`, { project: 'big', environment });
    }
    await open(admin, '/projects/big');
    await expect(button(admin, 'All 500')).toBeEnabled();
    const press = async (...keys) => {
      for (const key of keys) await admin.keyboard.press(key);
    };
    const focused = admin.locator(':focus');
    /** Not under the names or the headings, which stay in place. */
    const isUncovered = () =>
      focused.evaluate((control) => {
        const { x, y, width, height } = control.getBoundingClientRect();
        return control.contains(document.elementFromPoint(x + width / 2, y + height / 2));
      });

    await admin.getByRole('columnheader').last().getByRole('link').focus();
    await press('Tab', 'PageDown', 'PageDown', 'PageDown', 'End');
    await expect(focused).toHaveAccessibleName('S129 in prod: set');
    for (const key of [...Array(4).fill('ArrowLeft'), 'PageUp', 'PageUp']) {
      await press(key);
      expect(await isUncovered()).toBe(true);
    }
    await press('Home', 'Space', 'Tab');
    await expect(link(admin, 'Next page')).toBeFocused();
    await expect(admin.getByText('1 name chosen')).toBeVisible();
    expect(await admin.evaluate(() => document.documentElement.scrollWidth)).toBe(360);

    await press('Shift+Tab', 'Control+Home', 'End', 'Enter');
    await expect(heading(admin, 'S599')).toBeVisible();
    await press('Escape');
    await expect(focused).toHaveAccessibleName('S599 in prod: missing');
    await press('Enter');
    await throughDialog(admin, 'Add', { Value: 'at last' }, 'Save');
    await expect(admin.getByRole('button', { name: 'Missing 1', includeHidden: true })).toHaveCount(0);
    expect((await server.secrets('big-prod')).S599).toBe('at last');
  });
});

test.describe(() => {
  test.use({ expectedNoise: /React error|Server Components/ });

  test('unsaved edits outlast a moment in which the page fails to load', async ({ admin, server, keyward }) => {
    await labelled(server);
    await open(admin, '/projects/shop');
    await button(admin, 'Edit several').click();
    await throughDialog(admin, 'Add a secret', { Name: 'NEW', Value: 'typed once' }, 'Add to the edits');
    inDatabase(keyward, (db) => db.exec('ALTER TABLE secrets RENAME TO away'));
    await field(admin, 'Search secret names').fill('KEY');
    await expect(heading(admin, 'This page could not be loaded')).toBeVisible();
    inDatabase(keyward, (db) => db.exec('ALTER TABLE away RENAME TO secrets'));
    await button(admin, 'Try again').click();
    await throughDialog(admin, 'Review', {}, 'Save 1 edit');
    await expect(region(admin, 'Unsaved edits')).toBeHidden();
    expect((await server.secrets('shop-dev')).NEW).toBe('typed once');
  });
});
