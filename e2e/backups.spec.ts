import fs from 'node:fs';
import { temporaryFile } from '@/test/support/clean-up';
import { Keyward } from '@/test/support/keyward';
import { violationsOn } from './support/axe';
import { expect, test } from './support/fixtures';
import { button, dialog, heading, link, open, signIn, takeShownText } from './support/steps';

test('the overview says once where backups are, and Settings makes one and notices when it changes', async ({
  admin,
  keyward,
}) => {
  const notice = admin.getByText('they share a disk with the data');
  await expect(notice).toContainText('nobody has confirmed that it is copied elsewhere');
  await expect(link(admin, 'Back up the master key')).toHaveCount(1);
  await button(admin, 'Got it').click();
  await expect(notice).toBeHidden();
  await link(admin, 'Back up the master key').click();

  await button(admin, 'Back up now').click();
  const file = admin.getByRole('listitem').filter({ hasText: '-by-hand' });
  await expect(file).toContainText('Checked');
  await expect(admin.locator('#backups')).toContainText(`keyward drill --data-dir ${keyward.dataDir}`);
  fs.appendFileSync(keyward.file(`backups/${await file.locator('code').textContent()}`), 'x');
  await admin.reload();
  await expect(file).toContainText('Changed since its check');
});

test('a restored copy says on every page that it is paused, and an admin reissues a key and resumes @quick', async ({
  page,
  server,
  keyward,
}) => {
  const [doubted, leaked] = [await server.issue({ label: 'Doubted' }), await server.issue({ label: 'Leaked' })];
  const { name } = await server.ok('POST', '/backups');
  await server.ok('POST', `/keys/${leaked.id}/revoke`);
  const copy = new Keyward(undefined, { '.enckey': keyward.read('.enckey') });
  await copy.ok(['restore', keyward.file(`backups/${name}`)]);
  const config = temporaryFile('{}');
  const restored = await copy.start(['--config', config]);
  fs.cpSync(keyward.file('backups'), copy.file('backups'), { recursive: true });
  const paused = page.getByText('This is a restored copy, and it is paused.');

  await page.goto(restored.url);
  await expect(paused).toBeVisible();
  await signIn(page, restored.url);
  for (const path of ['/', '/clients', '/audit', '/settings']) {
    await open(page, path);
    await expect(paused).toBeVisible();
  }
  await expect(page.locator('#backups')).toContainText(`keyward drill --data-dir ${copy.dataDir} --config ${config}`);
  await link(page, 'Review and resume').click();
  await expect(page.getByText('Revoked the key Leaked')).toBeVisible();
  expect(await violationsOn(page, [])).toEqual([]);
  await button(page.getByRole('listitem').filter({ hasText: 'Doubted' }), 'Reissue').click();
  await button(dialog(page), 'Reissue').click();
  const key = await takeShownText(page);
  expect([(await restored.verify(doubted.key)).status, (await restored.verify(key)).status]).toEqual([401, 200]);
  await expect(heading(page, '1 live API key')).toBeVisible();

  await button(page, 'Resume').click();
  await button(dialog(page), 'Yes, resume').click();
  await expect(page.getByText('Keyward is not paused')).toBeVisible();
  await expect(paused).toBeHidden();
});
