import fs from 'node:fs';
import { temporaryFile } from '@/test/support/clean-up';
import { expect, test } from './support/fixtures';
import {
  ADMIN,
  ageSignIns,
  button,
  damage,
  dialog,
  field,
  heading,
  link,
  open,
  row,
  setUp,
  submit,
  throughDialog,
} from './support/steps';

test('on plain HTTP, a value with mixed line ends survives editing, copying and pasting', async ({ page, keyward }) => {
  const server = await keyward.start();
  const value = `\ufeffone\r\ntwo\n${'x'.repeat(2000)}\r\n`;
  await server.fill({ A: value });
  await setUp(page, { ...server, url: server.url.replace('127.0.0.1', 'plain.test') });
  expect(await page.evaluate(() => isSecureContext)).toBe(false);
  await open(page, '/clients/app');

  await button(page, 'Copy A').click();
  await expect(page.getByText('Copied A.')).toBeVisible();
  await button(page, 'Add a secret').click();
  await field(dialog(page), 'Value').press('ControlOrMeta+v');
  await submit(dialog(page), { Name: 'PASTED' }, 'Save');

  await throughDialog(page, 'Change A', {}, 'Load the current value');
  await expect(field(dialog(page), 'Value')).toHaveValue(/two/);
  await field(dialog(page), 'Value').press('ControlOrMeta+End');
  await page.keyboard.type('end');
  await button(dialog(page), 'Save').click();
  await expect.poll(() => server.secrets()).toEqual({ A: `${value}end`, PASTED: value });
});

test('a refused form keeps what was typed: a bad name, and an edit that someone else overtook', async ({
  admin,
  server,
}) => {
  await server.fill({ A: 'first' });
  await open(admin, '/clients/app');
  await throughDialog(admin, 'Add a secret', { Name: 'no spaces', Value: 'typed' }, 'Save');
  await expect(field(dialog(admin), 'Name')).toHaveAccessibleDescription(/name is 1 to 128/);
  await expect(field(dialog(admin), 'Value')).toHaveValue('typed');
  await submit(dialog(admin), { Name: 'RANDOM' }, 'Hex');
  await button(dialog(admin), 'Save').click();

  await button(admin, 'Change A').click();
  await server.ok('PUT', '/clients/app/secrets/A', { value: 'theirs' });
  await submit(dialog(admin), { Value: 'mine' }, 'Save');
  await expect(dialog(admin).getByRole('alert')).toContainText('now at version 2');
  await expect(field(dialog(admin), 'Value')).toHaveValue('mine');
  expect(await server.secrets()).toEqual({ A: 'theirs', RANDOM: expect.stringMatching(/^[0-9a-f]{64}$/) });
});

test('revealing asks for the password after 15 minutes, and the value hides again by itself', async ({
  admin,
  server,
  keyward,
}) => {
  await server.fill({ A: 'hunter2', BAD: 'x' });
  await ageSignIns(keyward);
  damage(keyward, 'BAD');
  await admin.clock.install();
  await open(admin, '/clients/app');
  await expect(row(admin, 'BAD')).toContainText('Does not decrypt');
  await throughDialog(admin, 'Reveal A', { Password: 'wrong' }, 'Confirm');
  await expect(dialog(admin)).toContainText('The password is wrong');
  await submit(dialog(admin), { Password: ADMIN.Password }, 'Confirm');
  await expect(admin.getByText('hunter2')).toBeVisible();
  await admin.clock.fastForward(31_000);
  await expect(admin.getByText('hunter2')).toBeHidden();
});

test('a secret is found across clients, annotated, restored, deleted and brought back, and its client deleted', async ({
  admin,
  server,
}) => {
  await server.fill({ DATABASE_URL: 'first' });
  await server.ok('PUT', '/clients/app/secrets/DATABASE_URL', { value: 'second' });
  const { key } = await server.issue({ client: 'app' });
  await link(admin, 'Clients').click();
  await admin.getByRole('searchbox').fill('base_u');
  await link(admin, 'DATABASE_URL').click();
  await submit(dialog(admin), { Note: 'The main database' }, 'Save the note');
  await button(admin, 'Restore version 1').click();
  await expect(dialog(admin)).toContainText('Version 3');
  await throughDialog(admin, 'Remove version 2', { 'Type remove to confirm': 'remove' }, 'Remove for good');
  await expect(admin.getByText('Removed version 2.')).toBeVisible();
  await throughDialog(admin, 'Delete', {}, 'Delete');
  await button(admin, 'Bring back DATABASE_URL').click();
  await expect(row(admin, 'The main database')).toBeVisible();
  expect(await server.secrets()).toEqual({ DATABASE_URL: 'first' });

  await throughDialog(admin, 'Delete this client', { 'Type app to confirm': 'wrong' }, 'Delete for good');
  await expect(dialog(admin)).toContainText(/1 secret .* 1 API key.*That is not “app”/);
  await submit(dialog(admin), { 'Type app to confirm': 'app' }, 'Delete for good');
  await expect(admin.getByText('No clients yet')).toBeVisible();
  expect((await server.verify(key)).status).toBe(401);
});

test('an uploaded file is read in its own encoding, up to the limit, and an export downloads', async ({
  admin,
  server,
}) => {
  await server.fill({});
  async function preview(file) {
    await open(admin, '/clients/app/import');
    await expect(button(admin, 'Preview')).toBeEnabled();
    await admin.getByLabel('Drop a file here').setInputFiles(file);
    await button(admin, 'Preview').click();
  }
  await preview('test/fixtures/import/open-quote.env');
  await expect(admin.getByText('Cannot read line 2')).toBeVisible();
  await preview(
    temporaryFile(Array.from({ length: 39 }, (_, index) => `L${index}=${'x'.repeat(256 * 1024)}\n`).join('')),
  );
  await expect(button(admin, 'Save 39 secrets')).toBeVisible();
  await preview('test/fixtures/import/powershell.env');
  await button(admin, 'Save 2 secrets').click();
  await expect(heading(admin, 'app')).toBeVisible();

  const [download] = await Promise.all([
    admin.waitForEvent('download'),
    throughDialog(admin, 'Export', {}, 'Download'),
  ]);
  expect([download.suggestedFilename(), fs.readFileSync(await download.path(), 'utf8')]).toEqual([
    'app.env',
    'FIRST=one\nSECOND=zoë\n',
  ]);
});

test('an import says what wrote the file and asks which set, or recognises nothing', async ({ admin, server }) => {
  await server.fill({});
  await open(admin, '/clients/app/import');
  const secret = (name) => `apiVersion: v1\nkind: Secret\nmetadata:\n  name: ${name}\ndata:\n  A: ${btoa(name)}\n`;
  await field(admin, 'Or paste its text').fill(secret('dev'));
  await admin.getByText('other tools are recognised').click();
  await admin.getByLabel('Recognise nothing').check();
  await button(admin, 'Preview').click();
  await expect(admin.getByRole('list', { name: 'added' })).toContainText('data__A');
  await button(admin, 'Back').click();

  await admin.getByLabel('Recognise nothing').uncheck();
  await submit(admin, { 'Or paste its text': `${secret('dev')}---\n${secret('prod')}` }, 'Preview');
  await expect(admin.getByText('several sets of secrets')).toBeVisible();
  await button(admin, 'Preview').click();
  await expect(field(admin, 'Set to import')).toHaveAccessibleDescription('Choose a set.');
  await field(admin, 'Set to import').selectOption('prod');
  await button(admin, 'Preview').click();
  await expect(admin.getByText('Read as a Kubernetes Secret (prod).')).toBeVisible();
  await button(admin, 'Save 1 secret').click();
  await expect.poll(() => server.secrets()).toEqual({ A: 'prod' });
});

test('the editor takes a file byte for byte, and an export names what not every reader can read', async ({
  admin,
  server,
}) => {
  await server.fill({ TICKS: "it's `echo ran`" });
  await open(admin, '/clients/app');
  await button(admin, 'Add a secret').click();
  async function choose(content) {
    const chooser = admin.waitForEvent('filechooser');
    await button(dialog(admin), 'From a file').click();
    await (await chooser).setFiles(temporaryFile(content));
  }
  await choose(Buffer.from([0x30, 0x82]));
  await expect(admin.getByText('The file is not UTF-8 text.')).toBeVisible();
  const account = '\ufeff{\r\n  "type": "service_account"\r\n}\n';
  await choose(account);
  await expect(field(dialog(admin), 'Value')).toHaveAccessibleDescription(/byte-order mark/);
  await submit(dialog(admin), { Name: 'GOOGLE' }, 'Save');
  await expect.poll(() => server.secrets()).toMatchObject({ GOOGLE: account });

  await server.ok('DELETE', '/clients/app/secrets/GOOGLE');
  await throughDialog(admin, 'Export', {}, 'Download');
  await expect(dialog(admin)).toContainText(/Before you use app\.env.*TICKS.*format shell/);
});
