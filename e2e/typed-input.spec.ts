import { expect, test } from './support/fixtures';
import { button, dialog, field, link, open, submit, takeShownText, throughDialog } from './support/steps';

test.use({ timezoneId: 'Asia/Tokyo', locale: 'en-US' });

const newestKey = async (server) => (await server.ok('GET', '/keys')).items[0];
const END_OF_THE_DAY = '2040-05-17T15:00:00.000Z';

async function refusedBeside(page, label, message, name) {
  await button(dialog(page), name).click();
  await expect(field(dialog(page), label)).toHaveAccessibleDescription(message);
}

test('a date alone lasts all its day, and half a date or an unclear number is refused beside its field', async ({
  admin,
  server,
}) => {
  await open(admin, '/keys?open=issue');
  await field(admin, 'Label').fill('Dated');
  await admin.getByText('Expiry, limits and other settings').click();
  for (const [typed, message] of [
    ['1.000', /digits alone/],
    ['0', /at least 1/],
    ['1e3', /digits alone/],
  ]) {
    await field(admin, 'Requests a minute').fill(typed);
    await refusedBeside(admin, 'Requests a minute', message, 'Issue');
  }
  await field(admin, 'Requests a minute').fill('1 000');
  await field(admin, 'Time of day').fill('10:00');
  await refusedBeside(admin, 'Expires', /Give a date/, 'Issue');
  await field(admin, 'Time of day').clear();
  await field(admin, 'Expires').pressSequentially('0517');
  await refusedBeside(admin, 'Expires', /date is not complete/, 'Issue');
  await submit(dialog(admin), { Expires: '2040-05-17' }, 'Issue');
  await takeShownText(admin);
  const key = await newestKey(server);
  expect(key).toMatchObject({ label: 'Dated', rateLimitOverride: 1000, expiresAt: END_OF_THE_DAY });

  await server.ok('POST', '/clients', { name: 'app', environment: 'prod' });
  await open(admin, `/keys/${key.id}`);
  await button(admin, 'Edit').click();
  await expect(field(admin, 'Expires')).toHaveValue('2040-05-17');
  await expect(field(admin, 'Time of day')).toHaveValue('');
  await button(admin, 'Cancel').click();
  await button(admin, 'Give access').click();
  await field(dialog(admin), 'Environment').fill('prdo');
  await expect(dialog(admin)).toContainText('No client is in the environment prdo');
  await field(dialog(admin), 'Environment').fill('Prod');
  await expect(dialog(admin)).not.toContainText('No client');
  await submit(dialog(admin), { Expires: '2040-05-17' }, 'Give access');
  await expect(admin.getByText('Gave Dated read')).toBeVisible();

  await open(admin, '/users?open=invite');
  await button(admin, 'Add access').click();
  const person = { Name: 'Guest', Email: 'guest@example.com', Environment: 'prod' };
  await submit(dialog(admin), { ...person, Expires: '2040-05-17', 'Time of day': '09:30' }, 'Make the link');
  await takeShownText(admin);
  const { items } = await server.ok('GET', '/grants');
  expect(items.map(({ expiresAt }) => expiresAt)).toEqual([END_OF_THE_DAY, '2040-05-17T00:30:00.000Z']);

  await open(admin, '/audit');
  await throughDialog(admin, 'Range', { From: '2040-05-17', To: '2040-05-17' }, 'Apply');
  await expect
    .poll(() => Object.fromEntries(new URL(admin.url()).searchParams))
    .toEqual({ from: '2040-05-16T15:00:00.000Z', to: END_OF_THE_DAY });
});

test('a new environment keeps templates and includes, and a copy fills what is empty and empties nothing', async ({
  admin,
  server,
}) => {
  await server.fill({ MAIL: 'm' }, 'base');
  await server.fill({ HOST: 'db', ONLY_DEV: '' }, 'shop-prod');
  await server.ok('PATCH', '/clients/shop-prod', { project: 'shop', environment: 'prod', includes: ['base'] });
  await server.ok('PUT', '/clients/shop-prod/secrets/URL', { value: 'pg://${HOST}', template: true });
  await open(admin, '/projects/shop');
  await throughDialog(admin, 'New environment', { Environment: 'dev' }, 'Create');
  await expect(admin.getByText('Created shop-dev.')).toBeVisible();
  expect(await server.secrets('shop-dev')).toEqual({ HOST: '', ONLY_DEV: '', MAIL: 'm', URL: 'pg://' });

  await server.ok('PUT', '/clients/shop-dev/secrets/ONLY_DEV', { value: 'kept' });
  await admin.reload();
  for (const name of ['HOST', 'ONLY_DEV']) await field(admin, `Choose ${name}`).check();
  await button(admin, 'Copy across').click();
  await field(dialog(admin), 'From').selectOption('prod');
  await field(dialog(admin), 'To').selectOption('dev');
  await expect(dialog(admin)).toContainText('Left out, because shop-prod has no value for them: ONLY_DEV.');
  await button(dialog(admin), 'Copy').click();
  await expect(admin.getByText('Copied 1 secret.')).toBeVisible();
  expect(await server.secrets('shop-dev')).toEqual({ HOST: 'db', ONLY_DEV: 'kept', MAIL: 'm', URL: 'pg://db' });
});

test('a due date is not overdue on its day, and the overview leads to every one', async ({ admin, server }) => {
  await server.fill({ TODAY: '1', YESTERDAY: '2', FAR: '3' });
  await admin.clock.setFixedTime('2020-05-17T14:00:00Z');
  for (const [name, changeBy] of Object.entries({ TODAY: '2020-05-17', YESTERDAY: '2020-05-16', FAR: '2090-01-01' }))
    await server.ok('PUT', `/clients/app/secrets/${name}/due`, { changeBy });
  await link(admin, 'Due dates').click();
  await expect(admin.getByRole('row')).toHaveText([/Name/, /YESTERDAY.*Overdue/, /TODAY.*Due soon/, /FAR.*2090-01-01/]);
});
