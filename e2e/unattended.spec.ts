import { Webhook } from 'standardwebhooks';
import { newReceiver } from '@/test/support/receiver';
import { expect, test } from './support/fixtures';
import { button, dialog, field, integration, link, open, row, submit, takeShownText } from './support/steps';

const region = (scope, name) => scope.getByRole('region', { name });

test('a webhook is created, fails in view, and sends an event again', async ({ admin, server }) => {
  const receiver = await newReceiver();
  await open(admin, '/audit');
  await integration(admin, 'Webhooks');
  await button(admin, 'Create a webhook').click();
  await dialog(admin).getByLabel('Secrets change').check();
  await submit(dialog(admin), { Name: 'Deploy', URL: receiver.url, Headers: 'token' }, 'Create');
  await expect(dialog(admin).getByRole('alert')).toContainText('Line 1 is not of the form');
  await submit(dialog(admin), { Headers: 'X-Token: header-token' }, 'Create');
  const secret = await takeShownText(admin);

  receiver.answer = 500;
  await server.fill({ A: 'one', B: 'two' });
  await expect
    .poll(
      async () =>
        (await server.ok('GET', `/webhooks/${(await server.ok('GET', '/webhooks')).items[0].id}/deliveries`)).items[0]
          ?.attempts,
    )
    .toBeGreaterThan(1);
  await open(admin, '/');
  await expect(region(admin, 'Needs attention')).toContainText('The webhook Deploy is failing');
  await link(admin, 'Open it').click();
  await expect(region(dialog(admin), 'Deliveries')).toContainText(/secret.import retrying.*answered 500/);
  expect(await admin.content()).not.toMatch(/path-token|header-token|whsec_/);

  receiver.answer = 200;
  await dialog(admin).getByRole('button', { name: 'Send again' }).click();
  await expect(region(dialog(admin), 'Deliveries')).toContainText('secret.import delivered');
  const [{ body, headers }] = receiver.taken;
  expect([new Webhook(secret).verify(body, headers).data.details.added, headers['x-token']]).toEqual([
    ['A', 'B'],
    'header-token',
  ]);
});

test('a webhook is edited, and the form undoes no change that was made while it was open', async ({
  admin,
  server,
}) => {
  const [first, second] = [await newReceiver(), await newReceiver()];
  const { id } = await server.ok('POST', '/webhooks', {
    url: first.url,
    actions: ['key.*'],
    headers: { 'X-Token': 'a' },
  });
  await open(admin, `/webhooks?webhook=${id}`);
  await button(dialog(admin), 'Edit').click();
  const form = admin.getByRole('dialog', { name: /^Edit/ });
  await server.ok('PATCH', `/webhooks/${id}`, { actions: ['user.*'], outcomes: ['refused'] });
  await submit(form, { Name: 'Chat', URL: second.url }, 'Save');
  await expect(form).toContainText('user.* added');
  await button(form, 'Save').click();
  await expect(field(form, 'Headers')).toHaveAccessibleDescription(/go to no other server/);
  await form.getByLabel('Remove the stored headers').check();
  await button(form, 'Save').click();
  await expect(admin.getByRole('dialog', { name: 'Chat' })).toContainText('user.* (refused)');
  await button(admin, 'Send a test').click();
  await expect.poll(() => second.taken.map(({ headers }) => headers['x-token'])).toEqual([undefined]);
});

test('a due date shows in the client, the grid and the overview, and reaches a chat', async ({ admin, server }) => {
  const receiver = await newReceiver();
  await server.fill({ A: 'one' });
  await server.ok('PATCH', '/clients/app', { project: 'shop', environment: 'prod' });
  await server.ok('POST', '/webhooks', { url: receiver.url, actions: ['concern.*'], format: 'slack' });
  await open(admin, '/clients/app?secret=A');
  await button(dialog(admin), 'Due date').click();
  await field(dialog(admin), 'Change it').selectOption('date');
  await submit(dialog(admin), { Date: '2020-01-01' }, 'Save');
  await expect(dialog(admin)).toContainText('It was due on 2020-01-01');
  for (const page of ['/clients/app', '/projects/shop', '/due']) {
    await open(admin, page);
    await expect(row(admin, 'Overdue')).toBeVisible();
  }
  await open(admin, '/');
  await expect(region(admin, 'Needs attention')).toContainText('1 secret is overdue');
  await expect
    .poll(() => receiver.taken.map(({ text }) => text))
    .toEqual(['Keyward found that something needs attention: 1 secret is overdue (A in app was due on 2020-01-01).']);
});

test('the settings page lists the scheduled backup as checked, also in a data directory that was copied', async ({
  admin,
  server,
}) => {
  await server.backedUp();
  await open(admin, '/settings');
  await expect(admin.getByRole('list', { name: 'Backup files' })).toContainText(/keyward-.*\.backup.*Checked/);
});
