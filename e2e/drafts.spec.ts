import { expect, test } from './support/fixtures';
import { SSO, startWithProvider } from './support/provider';
import {
  ADMIN,
  ageSessions,
  button,
  dialog,
  field,
  heading,
  invite,
  join,
  link,
  open,
  submit,
  throughDialog,
} from './support/steps';

const unsaved = (page) => page.getByRole('region', { name: 'Unsaved edits' });

test('with a draft open nothing is saved at once, and no edit takes the place of a renaming', async ({
  admin,
  server,
}) => {
  await server.fill({ OLD: 'old', BACK: 'first', GONE: 'gone' });
  await server.ok('PUT', '/clients/app/secrets/BACK', { value: 'second' });
  await server.ok('DELETE', '/clients/app/secrets/GONE');
  await open(admin, '/clients/app');
  await button(admin, 'Edit several').click();
  await button(admin, 'Bring back GONE').click();
  await link(admin, 'BACK').click();
  await button(admin, 'Restore version 1').click();
  await button(dialog(admin), 'Close').click();
  await link(admin, 'OLD').click();
  await throughDialog(admin, 'Rename', { 'New name': 'NEW' }, 'Add to the edits');
  await throughDialog(admin, 'Change OLD', { Value: 'new' }, 'Add to the edits');
  await throughDialog(admin, 'Add a secret', { Name: 'OLD', Value: 'another' }, 'Add to the edits');
  await expect(dialog(admin)).toContainText('OLD has an unsaved edit in app.');
  await button(dialog(admin), 'Cancel').click();
  expect(await server.secrets()).toEqual({ OLD: 'old', BACK: 'second' });
  await throughDialog(admin, 'Review', {}, 'Save 3 edits');
  await expect(unsaved(admin)).toBeHidden();
  expect(await server.secrets()).toEqual({ NEW: 'new', BACK: 'first', GONE: 'gone' });

  await server.ok('PATCH', '/clients/app', { project: 'shop', environment: 'dev' });
  await server.ok('POST', '/clients', { name: 'live', project: 'shop', environment: 'prod' });
  await open(admin, '/projects/shop');
  await button(admin, 'Edit several').click();
  await field(admin, 'Choose NEW').check();
  await throughDialog(admin, 'Copy across', {}, 'Add to the edits');
  await expect(unsaved(admin)).toContainText('1 unsaved edit');
  expect(await server.secrets('live')).toEqual({});
  await throughDialog(admin, 'Review', {}, 'Save 1 edit');
  await expect(unsaved(admin)).toBeHidden();
  expect(await server.secrets('live')).toEqual({ NEW: 'new' });
});

async function draftThenIdle(page, keyward) {
  await open(page, '/clients/app');
  await button(page, 'Edit several').click();
  await throughDialog(page, 'Change A', { Value: 'drafted' }, 'Add to the edits');
  await ageSessions(keyward, { lastSeenAt: 0 });
}

test('a draft outlasts the end of its session, for the same user alone', async ({
  admin,
  stranger,
  server,
  keyward,
}) => {
  await server.fill({ A: 'one' });
  await join(stranger, await invite(admin, 'admin'));
  await draftThenIdle(admin, keyward);
  await link(admin, 'A').click();
  await expect(admin.getByText('This tab keeps your 1 unsaved edit')).toBeVisible();
  await submit(admin, ADMIN, 'Sign in');
  await button(dialog(admin), 'Close').click();
  await button(admin, 'Review').click();
  await ageSessions(keyward, { lastSeenAt: 0 });
  await submit(dialog(admin), { Note: 'Typed' }, 'Save 1 edit');
  await expect(field(admin, 'Password')).toBeFocused();
  await submit(dialog(admin), { Password: 'wrong' }, 'Sign in');
  await expect(dialog(admin)).toContainText('password is wrong');
  await submit(dialog(admin), { Password: ADMIN.Password }, 'Sign in');
  await expect(admin.getByText('Saved 1 edit.')).toBeVisible();
  expect(await server.secrets()).toEqual({ A: 'drafted' });
  expect((await server.ok('GET', '/clients/app/changes')).items[0].note).toBe('Typed');

  await draftThenIdle(admin, keyward);
  await link(admin, 'A').click();
  await submit(admin, { ...ADMIN, Email: 'second@example.com' }, 'Sign in');
  await button(dialog(admin), 'Close').click();
  await expect(button(admin, 'Reveal A')).toBeVisible();
  await expect(unsaved(admin)).toBeHidden();
});

test('with single sign-on, the provider opens in another tab and the draft stays', async ({ page, keyward }) => {
  const { server, arrive } = await startWithProvider(keyward);
  const email = 'sso@example.com';
  await server.ok('POST', '/users', { name: 'Visitor', email, role: 'admin' });
  await arrive(page, { email, email_verified: true });
  await expect(heading(page, 'Overview')).toBeVisible();
  await draftThenIdle(page, keyward);
  await throughDialog(page, 'Review', {}, 'Save 1 edit');
  const [tab] = await Promise.all([
    page.context().waitForEvent('page'),
    link(page, 'Use single sign-on, in another tab').click(),
  ]);
  await button(tab, SSO).click();
  await expect(heading(tab, 'Overview')).toBeVisible();
  await button(page, 'I have signed in, in the other tab').click();
  await expect(page.getByText('Saved 1 edit.')).toBeVisible();
  expect(await server.secrets()).toEqual({ A: 'drafted' });
});
