import { expect, test } from './support/fixtures';
import { button, damage, dialog, heading, link, open, row, submit, throughDialog } from './support/steps';

test('the wizard leads from an unreadable value, through mending it, to destroying the old key', async ({
  admin,
  server,
  keyward,
}) => {
  await server.fill({ A: 'one', BAD: 'two' });
  damage(keyward, 'BAD');
  await open(admin, '/keyring/rotate');
  await admin.getByRole('radio', { name: /master key was exposed/ }).check();
  await expect(admin.getByText(`keyward rotate-key --data-dir ${keyward.dataDir} --dry-run`)).toBeVisible();
  await admin.getByRole('radio', { name: /data key was exposed/ }).check();
  await expect(admin.getByText('does not take back values')).toBeVisible();
  await button(admin, 'Start the dry run').click();
  await button(admin, 'Rotate to v2').click();
  await expect(admin.getByText('Mend them and run it again, or choose to skip them')).toBeVisible();
  const dryRun = admin.url();

  await link(admin, 'app/BAD version 1').click();
  await throughDialog(admin, 'Change', { Value: 'mended' }, 'Save');
  await throughDialog(admin, 'Remove version 1', { 'Type remove to confirm': 'remove' }, 'Remove for good');
  await expect(admin.getByText('Removed version 1.')).toBeVisible();
  await admin.goto(dryRun);
  await button(admin, 'Repeat the dry run').click();
  await expect(admin.getByText('2 envelopes decrypted')).toBeVisible();
  await button(admin, 'Rotate to v2').click();

  await button(admin, 'Destroy v1').click();
  await expect(dialog(admin)).toContainText('Backups made before now');
  await submit(dialog(admin), { 'Type v1 to confirm': 'v1' }, 'Destroy for good');
  await link(admin, 'Finish').click();
  await expect(row(admin, 'destroyed')).toContainText('v1');
  expect(await server.secrets()).toEqual({ A: 'one', BAD: 'mended' });
});

test('a rotation survives a reload, and can be resumed and rolled back', async ({ admin, server }) => {
  await server.fill(Object.fromEntries(Array.from({ length: 10_000 }, (_, index) => [`S${index}`, 'value'])));
  const { id } = await server.ok('POST', '/rotations', {});
  await server.ok('POST', `/rotations/${id}/pause`);
  await open(admin, '/keyring/rotate');
  await expect(heading(admin, 'Paused')).toBeVisible();
  await admin.reload();
  await expect(admin.getByRole('progressbar', { name: 'Re-encrypted' })).toHaveAttribute('max', '10000');
  await button(admin, 'Resume').click();
  await expect(admin.getByText('Rotated to v2 and verified: 10,000 envelopes')).toBeVisible();
  await throughDialog(admin, 'Roll back', {}, 'Roll back');
  await expect(admin.getByText('Rolled back to v1: 10,000 envelopes')).toBeVisible();
});

test.describe(() => {
  test.use({ expectedNoise: /Failed to load resource/ });

  test('the page tells a cancelled dry run, a paused rollback and a dead server from work that goes on', async ({
    admin,
    server,
  }) => {
    await server.fill(Object.fromEntries(Array.from({ length: 10_000 }, (_, index) => [`S${index}`, 'value'])));
    async function show(body, ...steps) {
      const { id } = await server.ok('POST', '/rotations', body);
      for (const step of steps) await server.ok('POST', `/rotations/${id}/${step}`);
      await open(admin, `/keyring/rotations/${id}`);
    }
    await show({ dryRun: true }, 'pause');
    await button(admin, 'Cancel the dry run').click();
    await expect(admin.getByText(/This dry run was cancelled after .* of 10,000 envelopes/)).toBeVisible();
    await show({}, 'rollback', 'pause');
    await expect(admin.getByRole('heading')).toHaveText(['Rollback from v2 to v1', 'The rollback to v1 is paused']);
    await expect(button(admin, 'Resume')).toBeEnabled();
    await server.stop('SIGKILL');
    await expect(heading(admin, 'Progress is unknown')).toBeVisible();
  });
});
