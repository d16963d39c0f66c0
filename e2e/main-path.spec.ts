import fs from 'node:fs';
import { openKeyring } from '@/lib/store/keyring/keyring-storage';
import { run } from '@/test/support/process';
import { expect, test } from './support/fixtures';
import {
  ADMIN,
  button,
  dialog,
  field,
  heading,
  inDatabase,
  link,
  open,
  row,
  submit,
  throughDialog,
} from './support/steps';

const MARKER = 'marker-5c1e7b9d-never-to-be-seen';

test.use({ permissions: ['clipboard-read', 'clipboard-write'] });

test(
  'a new user goes from the first start to a verified log, and no value or key lies anywhere on the way',
  { tag: '@quick' },
  async ({ page, keyward }) => {
    const server = await keyward.start([], { keepKeyFile: true });
    const received = [];
    page.on('response', (response) => {
      received.push(response.url());
      if (response.request().method() === 'GET') received.push(response.text().catch(() => ''));
    });
    const clipboard = () => page.evaluate(() => navigator.clipboard.readText());
    let curl;

    await test.step('claim the server', async () => {
      await page.goto(server.url);
      await expect(page.getByText(keyward.file('admin.key.txt'))).toBeVisible();
      await submit(page, { 'Admin key': 'sk-cap-WRONG', Name: 'First admin', ...ADMIN }, 'Create the first user');
      await expect(field(page, 'Admin key')).toHaveAccessibleDescription(/not an active admin key/);
      await submit(page, { 'Admin key': server.adminKey }, 'Create the first user');
      await expect(heading(page, 'First steps')).toBeVisible();
      expect(keyward.has('admin.key.txt')).toBe(false);
    });

    await test.step('create a client and import a .env file', async () => {
      await link(page, 'Create a client').click();
      await submit(dialog(page), { Name: 'billing-prod' }, 'Create');
      await link(page, 'Import a .env file').click();
      await submit(page, { 'Or paste its text': `# Billing\nexport API_TOKEN="${MARKER}"\nOLD=1\n` }, 'Preview');
      await expect(page.getByRole('list', { name: 'added' })).toHaveText('API_TOKENOLD');
      await button(page, 'Save 2 secrets').click();
    });

    await test.step('add, change, reveal, copy and delete secrets', async () => {
      await throughDialog(page, 'Add a secret', { Name: 'NEW', Value: 'one' }, 'Save');
      await throughDialog(page, 'Change NEW', { Value: 'two' }, 'Save');
      await expect(row(page, 'NEW')).toContainText('version 2');
      expect(await page.content()).not.toContain(MARKER);
      await button(page, 'Reveal API_TOKEN').click();
      await expect(row(page, 'API_TOKEN')).toContainText(MARKER);
      await button(page, 'Copy NEW').click();
      await expect.poll(clipboard).toBe('two');
      await link(page, 'OLD').click();
      await throughDialog(page, 'Delete', {}, 'Delete');
      await expect(heading(page, 'Recently deleted')).toBeVisible();
    });

    await test.step('issue a key, use it and revoke it', async () => {
      await link(page, 'Issue a key').click();
      await submit(dialog(page), { Label: 'Billing API' }, 'Issue');
      await expect(heading(page, 'Copy the new key')).toBeVisible();
      await page.keyboard.press('Escape');
      await page.mouse.click(5, 5);
      await button(dialog(page), 'Copy the command').click();
      await button(dialog(page), 'Done').click();
      curl = await clipboard();
      const call = async () => JSON.parse((await run('sh', ['-c', curl], { env: { PATH: process.env.PATH } })).stdout);
      expect(await call()).toEqual({ API_TOKEN: MARKER, NEW: 'two' });

      await page.getByRole('switch', { name: 'Debug Billing API' }).click();
      await expect(page.getByRole('switch', { name: 'Debug Billing API' })).toBeChecked();
      await button(page, 'Revoke Billing API').click();
      await expect(dialog(page)).toContainText('Last used just now');
      await button(dialog(page), 'Revoke').click();
      await expect(row(page, 'Billing API')).toContainText('revoked');
      expect((await call()).error.code).toBe('key_revoked');
    });

    await test.step('rotate after a dry run', async () => {
      await link(page, 'Keyring').click();
      await link(page, 'Rotate').click();
      await button(page, 'Start the dry run').click();
      await expect(page.getByText('4 envelopes decrypted')).toBeVisible();
      expect((await server.ok('GET', '/keyring')).current).toBe(1);
      await button(page, 'Rotate to v2').click();
      await expect(page.getByText('Rotated to v2 and verified: 4 envelopes')).toBeVisible();
    });

    await test.step('review the log', async () => {
      await link(page, 'Audit log').click();
      const sentences = [
        'created the client billing-prod',
        'imported secrets into billing-prod',
        'read billing-prod/API_TOKEN',
        'deleted billing-prod/OLD',
        'issued the key Billing API',
        'revoked the key Billing API',
        'started the rotation to v2',
      ];
      for (const sentence of sentences) await expect(row(page, `First admin ${sentence}`)).toContainText('success');
      await expect(row(page, 'tried to use the API')).toContainText('refused');
      await button(page, 'Verify the chain').click();
      await expect(heading(page, 'The chain is intact')).toBeVisible();
    });

    await test.step('search everything for the marker and the keys', async () => {
      for (const path of ['/', '/clients/billing-prod?secret=API_TOKEN', '/keys', '/settings', '/account'])
        await open(page, path);
      const [masterKey, databaseKey] = [keyward.read('.enckey'), keyward.read('.dbkey')];
      const [sealed, rows] = inDatabase(keyward, (db) => [
        db.prepare('SELECT value FROM keyring').pluck().get(),
        db
          .prepare("SELECT name FROM sqlite_master WHERE type = 'table'")
          .pluck()
          .all()
          .map((table) => db.prepare(`SELECT * FROM "${table}"`).all()),
      ]);
      const { dataKeys, sessionKey, rightsKey } = await openKeyring(masterKey, sealed);
      const keys = [...dataKeys.map(({ bytes }) => bytes), sessionKey, rightsKey].flatMap((bytes) =>
        ['hex', 'base64', 'latin1'].map((encoding) => bytes.toString(encoding)),
      );
      const places = {
        browser: (await Promise.all(received)).join(),
        log: server.output,
        rows: JSON.stringify(rows),
        file: ['keyward.db', 'keyward.db-wal'].map((name) => fs.readFileSync(keyward.file(name), 'latin1')).join(),
      };
      expect([places.browser, places.rows, places.file].map((text) => text.includes('API_TOKEN'))).toEqual([
        true,
        true,
        false,
      ]);
      for (const [place, text] of Object.entries(places)) {
        const needles = [
          MARKER,
          ADMIN.Password,
          server.adminKey,
          /sk-cap-\w+/.exec(curl)[0],
          masterKey,
          databaseKey,
          ...keys,
        ];
        expect(
          needles.filter((needle) => text.includes(needle)),
          place,
        ).toEqual([]);
      }
    });
  },
);
