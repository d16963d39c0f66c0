import OpenAI from 'openai';
import { CREDENTIAL, newProvider } from '@/test/support/provider';
import { expect, test } from './support/fixtures';
import {
  button,
  dialog,
  field,
  integration,
  link,
  open,
  row,
  submit,
  takeShownText,
  throughDialog,
} from './support/steps';

test('an admin adds an upstream, issues a key for it, sees its tokens, and takes it away', async ({
  admin,
  server,
}) => {
  const provider = await newProvider();
  await server.fill({ OPENAI_API_KEY: CREDENTIAL });
  await open(admin, '/keys?open=issue');
  await expect(field(dialog(admin), 'Label')).toBeVisible();
  await expect(field(dialog(admin), 'Tokens a month')).toBeHidden();
  await button(dialog(admin), 'Cancel').click();

  await integration(admin, 'Upstreams');
  await button(admin, 'Add an upstream').click();
  await expect(field(dialog(admin), 'Base URL')).toHaveValue('https://api.openai.com/v1');
  await submit(dialog(admin), { 'Base URL': `${provider.url}/v1`, Secret: 'NONE' }, 'Add');
  await expect(field(dialog(admin), 'Secret')).toHaveAccessibleDescription('app has no secret named NONE.');
  await submit(dialog(admin), { Secret: 'OPENAI_API_KEY' }, 'Add');
  await link(admin.getByRole('region', { name: 'openai' }), 'Issue a key').click();
  await expect(field(dialog(admin), 'openai')).toBeChecked();
  await submit(dialog(admin), { Label: 'Agent', 'Tokens a month': '1.000' }, 'Issue');
  await expect(field(dialog(admin), 'Tokens a month')).toHaveAccessibleDescription(/digits alone/);
  await submit(dialog(admin), { 'Tokens a month': '1,000' }, 'Issue');
  const lines = await admin.getByText('export OPENAI_BASE_URL').textContent();
  const [, baseURL, apiKey] = /^export OPENAI_BASE_URL=(.*)\nexport OPENAI_API_KEY=(.*)$/.exec(lines);
  await button(admin, 'Close without copying').click();

  const ask = () => new OpenAI({ baseURL, apiKey }).chat.completions.create({ model: '<b>small', messages: [] });
  await ask();
  await link(admin, 'Agent').click();
  await expect(row(admin, '<b>small').getByRole('cell')).toHaveText([/openai/, '11', '7']);
  await expect(admin.getByText('18 of 1,000.')).toBeVisible();
  await expect(admin.getByRole('img', { name: 'Tokens on each day' }).getByTitle('11 input, 7 output')).toBeVisible();
  await throughDialog(admin, 'Edit', { 'Tokens a month': '10' }, 'Save');
  await expect(admin.getByText('Budget spent')).toBeVisible();
  await expect(ask()).rejects.toThrow('has spent its 10 tokens');

  await open(admin, '/upstreams');
  await throughDialog(admin, 'Edit', { Prefix: 'Token', Paths: 'GET /models\n' }, 'Save');
  await expect(admin.getByText('Authorization: Token …')).toBeVisible();
  await expect(ask()).rejects.toThrow('does not allow that method and path');
  expect(await admin.content()).not.toContain(CREDENTIAL);
  await throughDialog(admin, 'Delete', {}, 'Delete');
  await expect(admin.getByText('No upstreams yet')).toBeVisible();
  await expect(ask()).rejects.toThrow('may not call that upstream');
});

test('a page that an upstream answers with runs no script and sets no cookie', async ({ admin, server }) => {
  const provider = await newProvider();
  provider.answer = (response) =>
    response
      .writeHead(200, { 'content-type': 'text/html', 'set-cookie': 'planted=1; Path=/' })
      .end('<p>Quiet</p><script>document.body.textContent = "Ran"</script>');
  await server.fill({ TOKEN: CREDENTIAL });
  await server.ok('POST', '/upstreams', { name: 'api', baseUrl: provider.url, client: 'app', secret: 'TOKEN' });
  const page = await admin.context().newPage();
  expect((await page.goto(`${server.url}/gateway/api/page`)).status()).toBe(401);
  await page.setExtraHTTPHeaders({ 'x-api-key': (await server.issue({ upstreams: ['api'] })).key });
  await page.goto(`${server.url}/gateway/api/page`);
  expect(await page.content()).toContain('<p>Quiet</p>');
  expect((await page.context().cookies()).map(({ name }) => name)).not.toContain('planted');
  expect(provider.got[0].headers.cookie).toBeUndefined();
});

test('the pages lead no key to an upstream’s credential, and say what a call met and what a deletion breaks', async ({
  admin,
  server,
}) => {
  const provider = await newProvider();
  provider.answer = (response) => response.writeHead(429).end();
  await server.fill({ TOKEN: CREDENTIAL });
  await server.ok('POST', '/upstreams', {
    name: 'ai',
    preset: 'openai',
    baseUrl: provider.url,
    client: 'app',
    secret: 'TOKEN',
  });
  await open(admin, `/keys/${(await server.issue({ client: 'app' })).id}`);
  await button(admin, 'Edit').click();
  await expect(dialog(admin).getByRole('checkbox', { name: /^ai.*can read its credential/ })).toBeDisabled();
  await open(admin, '/keys?client=app&open=issue');
  await field(dialog(admin), 'ai').check();
  await expect(field(dialog(admin), 'Client').getByRole('option')).toHaveText(['None']);
  await submit(dialog(admin), { Label: 'Agent' }, 'Issue');
  const key = await takeShownText(admin);
  const [{ id, client }] = (await server.ok('GET', '/keys')).items;
  expect(client).toBeNull();

  await server.ok('PATCH', `/keys/${id}`, { debugEnabled: true });
  for (const path of ['chat/completions', 'files'])
    await fetch(`${server.url}/gateway/ai/${path}`, { method: 'POST', headers: { 'x-api-key': key }, body: '{}' });
  await open(admin, `/keys/${id}`);
  await expect(row(admin, 'chat/completions')).toContainText('429 provider’s error');
  await expect(row(admin, '/ai/files')).toContainText('does not allow that method and path');

  await open(admin, '/clients/app?secret=TOKEN');
  await button(admin, 'Delete').click();
  await expect(dialog(admin)).toContainText('TOKEN is the credential of the upstream ai. Without it, its calls fail.');
  await open(admin, '/clients/app');
  await button(admin, 'Delete this client').click();
  await expect(dialog(admin)).toContainText('whose calls will fail: ai.');
});
