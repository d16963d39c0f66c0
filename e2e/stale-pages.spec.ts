// In each test a page is open, and the same thing is then changed through the API.
import { trusting } from '@/test/support/issuer';
import { sourceBody } from '@/test/support/source-servers';
import { expect, test } from './support/fixtures';
import { button, dialog, field, heading, link, open, row, submit } from './support/steps';

const put = (server, name, value, client = 'app') => server.ok('PUT', `/clients/${client}/secrets/${name}`, { value });
const differences = (page) => dialog(page).getByRole('list', { name: 'Differences' });

test('Reveal, Copy and the editor give the value that a secret has now', async ({ admin, server }) => {
  await admin.context().grantPermissions(['clipboard-read']);
  await server.fill({ A: 'one' });
  await open(admin, '/clients/app');
  await put(server, 'A', 'two');
  await button(admin, 'Reveal A').click();
  await expect(row(admin, 'version 2')).toContainText('two');
  await put(server, 'A', 'three');
  await button(admin, 'Copy A').click();
  await expect(admin.getByText('Copied A.')).toBeVisible();
  expect(await admin.evaluate(() => navigator.clipboard.readText())).toBe('three');
  await expect(row(admin, 'version 3')).not.toContainText('two');

  await button(admin, 'Change A').click();
  await put(server, 'A', 'four');
  await submit(dialog(admin), { Value: 'mine' }, 'Save');
  await button(admin, 'Reveal the current A').click();
  await expect(dialog(admin).getByRole('alert')).toContainText(/now at version 4.*four/);
  await expect(field(admin, 'Value')).toHaveValue('mine');
  await put(server, 'A', 'five');
  await button(admin, 'Load the current value').click();
  await expect(field(admin, 'Value')).toHaveValue('five');
  await submit(dialog(admin), { Value: 'six' }, 'Save');
  await expect(admin.getByText('Saved A as version 6.')).toBeVisible();

  await link(admin, 'A').click();
  for (const [stale, version] of [
    ['Copy version 6', 7],
    ['Restore version 1', 8],
  ]) {
    await expect(button(admin, stale)).toBeVisible();
    await put(server, 'A', 'later');
    await button(admin, stale).click();
    await expect(admin.getByText(`now at version ${version}`)).toBeVisible();
    await expect(dialog(admin).getByText(`Version ${version}`, { exact: true })).toBeVisible();
  }
  expect(await server.secrets()).toEqual({ A: 'later' });
});

test('a form for a group or a key brings back nothing that was removed meanwhile', async ({ admin, server }) => {
  const invite = (name) => server.ok('POST', '/users', { name, email: `${name}@example.com`, role: 'member' });
  await invite('leaver');
  await server.ok('POST', '/groups', { name: 'devs', members: ['admin@example.com', 'leaver@example.com'] });
  await open(admin, '/users?group=devs');
  await button(admin, 'Edit').click();
  await invite('joiner');
  const members = ['admin@example.com', 'joiner@example.com'];
  await server.ok('PUT', '/groups/devs', { members });
  await submit(dialog(admin), { Name: 'developers' }, 'Save');
  await expect(differences(admin)).toHaveText('Members: joiner@example.com added; leaver@example.com removed');
  expect((await server.ok('GET', '/groups')).items).toMatchObject([{ name: 'devs', members }]);
  await button(dialog(admin), 'Save').click();
  await expect(heading(admin, 'developers')).toBeVisible();
  expect((await server.ok('GET', '/groups')).items).toMatchObject([{ name: 'developers', members }]);

  await server.fill({ A: 'one' });
  await server.ok('POST', '/upstreams', { name: 'ai', preset: 'openai', client: 'app', secret: 'A' });
  const { id } = await server.issue({ upstreams: ['ai'] });
  await open(admin, `/keys/${id}`);
  await button(admin, 'Edit').click();
  const narrowed = { upstreams: [], monthlyTokens: 5, allowedModels: ['small'], expiresAt: '2999-01-01T10:00:07.000Z' };
  await server.ok('PATCH', `/keys/${id}`, narrowed);
  await submit(dialog(admin), { Label: 'Renamed' }, 'Save');
  await expect(differences(admin)).toContainText('Upstreams: ai removed');
  await button(dialog(admin), 'Save').click();
  await expect(heading(admin, 'Renamed')).toBeVisible();
  expect(await server.ok('GET', `/keys/${id}`)).toMatchObject(narrowed);
});

test('every other form that edits a record is refused once, and shows what has changed', async ({ admin, server }) => {
  await server.fill({ A: 'one', B: 'two' });
  await server.fill({}, 'shared');
  const { trust } = await trusting(server, 'read');
  const user = await server.ok('POST', '/users', { name: 'Other', email: 'other@example.com', role: 'member' });
  const webhook = await server.ok('POST', '/webhooks', { url: 'http://127.0.0.1:1', actions: ['backup.*'] });
  await server.ok('POST', '/upstreams', { name: 'ai', preset: 'openai', client: 'app', secret: 'A' });
  await server.ok('POST', '/clients/app/sources', sourceBody('mysql://admin@127.0.0.1:1/app'));
  for (const [path, opener, save, route, body, difference] of [
    [
      '/clients/app/access',
      'Change the labels',
      'Save',
      'PATCH /clients/app',
      { project: 'shop' },
      'was none, and is now shop',
    ],
    [
      '/clients/app/access',
      'Change the includes',
      'Save',
      'PATCH /clients/app',
      { includes: ['shared'] },
      'shared added',
    ],
    ['/clients/app?secret=A', 'Due date', 'Save', 'PUT /clients/app/secrets/A/due', { everyDays: 7 }, 'every 7 days'],
    ['/clients/app?secret=B', 'Delete', 'Delete', 'PUT /clients/app/secrets/B', { value: '' }, 'was 1, and is now 2'],
    ['/upstreams', 'Edit', 'Save', 'PATCH /upstreams/ai', { paths: ['/only'] }, '/only added'],
    [`/trusts?trust=${trust.id}`, 'Edit', 'Save', `PATCH /trusts/${trust.id}`, { ttlSeconds: 60 }, 'is now 1 minute'],
    [`/webhooks?webhook=${webhook.id}`, 'Edit', 'Save', `PATCH /webhooks/${webhook.id}`, { name: 'new' }, 'is now new'],
    ['/clients/app/sources/db', 'Schedule', 'Save', 'PATCH /clients/app/sources/db', { everyDays: 9 }, 'is now 9'],
    [
      `/users?user=${user.id}`,
      'Change the role',
      'Change the role',
      `PATCH /users/${user.id}`,
      { role: 'auditor' },
      'is now auditor',
    ],
  ]) {
    await open(admin, path);
    await button(admin, opener).click();
    await server.ok(...route.split(' '), body);
    await button(dialog(admin), save).click();
    await expect(differences(admin), opener).toContainText(difference);
    await button(dialog(admin), save).click();
    await expect(admin.getByRole('list', { name: 'Differences' })).toBeHidden();
    await expect(button(admin, 'Cancel')).toBeHidden();
    if (route.startsWith('PATCH') && !path.includes('users')) {
      const record = await server.ok('PATCH', route.split(' ')[1], {});
      expect(record, opener).toMatchObject(body);
    }
  }
});

test('an import overwrites nothing that is newer than its preview, and says what it would undo', async ({
  admin,
  server,
}) => {
  await server.fill({ SHARED: 'x' }, 'base');
  await server.fill({ A: 'one' });
  await server.ok('PATCH', '/clients/app', { includes: ['base'] });
  await server.ok('PUT', '/clients/app/secrets/URL', { value: '${A}', template: true });
  await open(admin, '/clients/app/import');
  await submit(admin, { 'Or paste its text': 'A=one\nURL=text\nSHARED=own\nPASS=abc #def' }, 'Preview');
  for (const warning of [
    /become plain text.*: URL/,
    /no longer follow the included one: SHARED/,
    /PASS, line 4: .*cut at a #/,
  ])
    await expect(admin.getByText(warning)).toBeVisible();
  await put(server, 'A', 'newer');
  await button(admin, 'Save 3 secrets').click();
  await expect(admin.getByText('app has changed since the preview: A.')).toBeVisible();
  expect(await server.secrets()).toEqual({ A: 'newer', URL: 'newer', SHARED: 'x' });
  await button(admin, 'Save 4 secrets').click();
  await expect(admin.getByText('Imported 4 secrets.')).toBeVisible();
});
