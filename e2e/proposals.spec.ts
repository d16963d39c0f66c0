import fs from 'node:fs';
import { expect, test } from './support/fixtures';
import { button, dialog, field, heading, join, link, open, row, submit, throughDialog } from './support/steps';

async function joinAs(page, server, role, level) {
  const grants = level && [{ level, client: 'app' }];
  await join(
    page,
    (await server.ok('POST', '/users', { name: 'Colleague', email: 'c@example.com', role, grants })).inviteUrl,
  );
}

test('a developer who sees only names proposes from the editor and the import, and an admin reviews', async ({
  admin,
  server,
  stranger: dev,
}) => {
  await server.fill({ A: 'one', B: 'two' });
  await joinAs(dev, server, 'member', 'list');
  await open(dev, '/clients/app');
  await throughDialog(dev, 'Change A', { Value: 'the-proposed-value', 'For the reviewer': 'Please' }, 'Propose');
  await expect(dev.getByText('A proposal for A waits')).toBeVisible();
  await link(dev, 'Import').click();
  await submit(dev, { 'Or paste its text': 'B=two\nC=three' }, 'Preview');
  await button(dev, 'Propose').click();
  await expect(button(dev, 'Withdraw')).toBeVisible();
  await expect(dev.getByRole('button', { name: /Reveal|Approve/ })).toHaveCount(0);
  const imported = dev.url();
  expect(await server.secrets()).toEqual({ A: 'one', B: 'two' });

  await open(admin, '/');
  await link(admin, 'Review').first().click();
  await expect(admin.getByText('No running program is known')).toBeVisible();
  expect(await admin.content()).not.toContain('the-proposed-value');
  await button(admin, 'Reveal the proposed A').click();
  await expect(admin.getByText('the-proposed-value')).toBeVisible();
  await throughDialog(admin, 'Approve', {}, 'Approve');
  await expect(admin.getByText('approved it')).toContainText('as revision 3');
  expect(await server.secrets()).toEqual({ A: 'the-proposed-value', B: 'two' });

  // The page is open while one of its secrets changes.
  await admin.goto(imported);
  await expect(admin.getByRole('listitem').filter({ hasText: 'Same' })).toContainText('B');
  await server.ok('PUT', '/clients/app/secrets/C', { value: 'meanwhile' });
  await throughDialog(admin, 'Approve', {}, 'Approve');
  await expect(dialog(admin)).toContainText('Changed since it was proposed: C');
  await button(dialog(admin), 'Cancel').click();
  await expect(admin.getByRole('listitem').filter({ hasText: 'Changed since' })).toContainText('C');
  await throughDialog(admin, 'Reject', { Note: 'Once more, please' }, 'Reject');
  await expect(admin.getByText('rejected it')).toBeVisible();
  await dev.reload();
  await expect(dev.getByText('Once more, please')).toBeVisible();
});

test('a form that was open before the protection offers a proposal, and an override waits for another admin', async ({
  admin,
  server,
  stranger: second,
}) => {
  await server.fill({ A: 'one' });
  await open(admin, '/clients/app/access');
  await button(admin, 'Protect').click();
  await expect(dialog(admin)).toContainText('nobody else could approve');
  await joinAs(second, server, 'admin');
  await open(second, '/clients/app');
  await button(second, 'Change A').click();
  await button(dialog(admin), 'Protect').click();
  await expect(button(admin, 'End the protection')).toBeVisible();

  await submit(dialog(second), { Value: 'in a hurry' }, 'Save');
  await expect(button(dialog(second), 'Propose')).toBeVisible();
  await field(second, 'It cannot wait: override').check();
  await button(dialog(second), 'Override').click();
  await expect(field(second, 'Reason for not waiting')).toBeFocused();
  await submit(dialog(second), { 'Reason for not waiting': 'The site is down' }, 'Override');
  await expect(row(second, 'version 2')).toBeVisible();
  expect(await server.secrets()).toEqual({ A: 'in a hurry' });
  await open(second, '/proposals');
  await expect(second.getByText('Waits for another admin')).toBeVisible();

  await open(admin, '/');
  await expect(admin.getByRole('listitem').filter({ hasText: 'without approval' })).toContainText('The site is down');
  await link(admin, 'See the override').click();
  await button(admin, 'I have seen it').click();
  await expect(heading(admin, 'Overrides')).toBeHidden();
  await open(admin, '/clients/app/changes');
  await throughDialog(admin, 'Undo revision 3', {}, 'Undo');
  await expect(button(admin, 'Undo revision 4')).toBeVisible();
  expect(await server.secrets()).toEqual({ A: 'one' });
  await throughDialog(admin, 'Undo revision 2', {}, 'Propose');
  await expect(admin.getByText('Proposed. It waits')).toBeVisible();
});

test('one save on a project’s page changes development and proposes for production', async ({ admin, server }) => {
  for (const environment of ['dev', 'prod'])
    await server.ok('POST', '/clients', { name: environment, project: 'shop', environment });
  await server.ok('PATCH', '/clients/prod', { protected: true });
  await open(admin, '/projects/shop');
  await button(admin, 'Add a secret').click();
  await expect(button(dialog(admin), 'Save')).toBeVisible();
  await field(dialog(admin), 'prod').check();
  await submit(dialog(admin), { Name: 'A', Value: 'one' }, 'Save and propose');
  await expect(row(admin, 'A').last()).toBeVisible();
  await expect.poll(() => server.secrets('dev')).toEqual({ A: 'one' });
  expect(await server.secrets('prod')).toEqual({});
  expect((await server.ok('GET', '/proposals')).items).toMatchObject([{ client: 'prod', added: ['A'] }]);
});

test('a partner with no account hands in a value once, and a link preview uses nothing up', async ({
  admin,
  server,
  stranger: partner,
}) => {
  await server.fill({ A: 'one' }, 'billing');
  await open(admin, '/clients/billing');
  await throughDialog(
    admin,
    'Ask someone for a value',
    { Names: 'TOKEN, CERT', Note: '<b>Please</b>' },
    'Make the link',
  );
  const url = await admin.getByRole('dialog', { name: 'Send them this link' }).getByRole('code').textContent();
  await button(admin, 'Close without copying').click();
  expect((await fetch(url)).status).toBe(200);
  const addresses = [];
  partner.on('request', (request) => addresses.push(request.url().split('#')[0], request.headers().referer));
  await partner.goto(url);
  await expect(partner.getByText('<b>Please</b>')).toBeVisible();
  await partner.reload();
  await submit(partner, { TOKEN: ' the-partners-token\n' }, 'Send');
  await expect(field(partner, 'CERT')).toBeFocused();
  expect(await partner.content()).not.toMatch(/billing|First admin/);
  await submit(partner, { CERT: 'first\nsecond\n' }, 'Send');
  await expect(partner.getByText('It has arrived')).toBeVisible();
  await partner.reload();
  await expect(partner.getByText('has expired or has been used')).toBeVisible();
  expect(JSON.stringify([addresses, server.output, await server.ok('GET', '/audit')])).not.toMatch(
    new RegExp(`${url.split('#')[1]}|the-partners-token`),
  );

  await open(admin, '/');
  await link(admin, 'Review').click();
  await throughDialog(admin, 'Approve', {}, 'Approve');
  await expect(admin.getByText('approved it')).toBeVisible();
  expect(await server.secrets('billing')).toEqual({ A: 'one', TOKEN: 'the-partners-token', CERT: 'first\nsecond\n' });

  await open(admin, '/users');
  const [download] = await Promise.all([
    admin.waitForEvent('download'),
    link(admin, 'Export an access review').click(),
  ]);
  expect(fs.readFileSync(await download.path(), 'utf8')).toContain(
    '"user:admin@example.com","First admin","manage","role:admin"',
  );
});
