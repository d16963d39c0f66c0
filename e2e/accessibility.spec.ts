import { askForCode } from '@/test/support/dashboard';
import { trusting } from '@/test/support/issuer';
import { freePort } from '@/test/support/network';
import { newProvider } from '@/test/support/provider';
import { newPlatform } from '@/test/support/platforms';
import { hasRedisServer, sourceBody, sourceServer } from '@/test/support/source-servers';
import { colourViolationsOn, violationsOn } from './support/axe';
import { expect, test } from './support/fixtures';
import { overflowsOn } from './support/overflow';
import { ageSignIns, button, damage, dialog, invite, open, setUp, submit } from './support/steps';

const CLIENT = 'c'.repeat(63);
const SECRET = 'S'.repeat(128);

/** Names as long as they can be, and something in every state. Returns each page with the buttons that open its dialogs. */
async function fill(server, keyward) {
  await server.fill({ [SECRET]: 'x'.repeat(500), A: 'one', BAD: 'two', GONE: 'three' }, CLIENT);
  await server.ok('PUT', `/clients/${CLIENT}/secrets/A`, { value: 'again' });
  await server.ok('DELETE', `/clients/${CLIENT}/secrets/GONE`);
  const done = await server.finished(await server.ok('POST', '/rotations', {}));
  damage(keyward, 'BAD');
  const dryRun = await server.finished(await server.ok('POST', '/rotations', { dryRun: true }));
  const { id, key } = await server.issue({
    label: 'L'.repeat(200),
    client: CLIENT,
    allowedModels: ['m'.repeat(200)],
    expiresAt: new Date(Date.now() + 86_400_000),
  });
  await server.ok('PATCH', `/keys/${id}`, { debugEnabled: true });
  for (const route of ['/verify', `/clients/${CLIENT}/secrets/${SECRET}`])
    await server.api('GET', route, undefined, key);
  const leaked = await server.issue({ label: 'K'.repeat(200), client: CLIENT });
  for (const name of ['A', SECRET]) await server.ok('GET', `/clients/${CLIENT}/secrets/${name}`, undefined, leaked.key);
  await server.ok('POST', `/keys/${leaked.id}/revoke?leaked=true`);
  await server.ok('PATCH', `/clients/${CLIENT}`, { project: CLIENT, environment: CLIENT });
  await server.ok('POST', '/groups', { name: CLIENT, members: ['admin@example.com'] });
  await server.ok('POST', '/grants', { subject: `group:${CLIENT}`, level: 'manage', client: CLIENT });
  await server.ok('POST', '/grants', { subject: `key:${id}`, level: 'write', project: CLIENT, environment: CLIENT });
  const shared = 's'.repeat(63);
  await server.fill({ A: 'shared', SHARED: 'x' }, shared);
  await server.fill({ A: 'again', EMPTY: '' }, 'other');
  await server.ok('POST', '/clients', { name: `${'p'.repeat(58)}-prod` });
  await server.ok('PATCH', `/clients/${CLIENT}`, { includes: [shared] });
  await server.ok('PATCH', '/clients/other', { project: CLIENT, environment: 'prod' });
  await server.ok('POST', `/clients/${CLIENT}/changes`, {
    set: { T: { value: '${A}', template: true } },
    note: 'n'.repeat(500),
  });
  const { issuer, trust } = await trusting(server, 'read', {
    name: CLIENT,
    claims: { repository_id: '74', ref: ['r'.repeat(200), 'refs/*'] },
    grants: [{ level: 'read', client: CLIENT }],
  });
  for (const claims of [{}, { repository_id: '7'.repeat(200) }])
    await server.api('POST', '/login', { trust: CLIENT, jwt: await issuer.token(claims) }, '');
  await server.ok('PUT', `/clients/${CLIENT}/secrets/${SECRET}/due`, { changeBy: '2020-01-01' });
  const webhook = await server.ok('POST', '/webhooks', {
    name: 'W'.repeat(100),
    url: `http://127.0.0.1:${await freePort()}`,
    actions: ['key.*'],
    client: CLIENT,
  });
  await server.ok('POST', `/webhooks/${webhook.id}/test`);
  await server.ok('POST', '/upstreams', {
    name: CLIENT,
    preset: 'gemini',
    baseUrl: (await newProvider()).url,
    client: CLIENT,
    secret: 'A',
  });
  const agent = await server.issue({ upstreams: [CLIENT], monthlyTokens: 1 });
  await fetch(`${server.url}/gateway/${CLIENT}/v1beta/models/${'m'.repeat(200)}:generateContent`, {
    method: 'POST',
    headers: { 'x-goog-api-key': agent.key },
    body: '{}',
  });
  const sources = `/clients/${shared}/sources`;
  await server.ok('POST', sources, {
    ...sourceBody('mysql://admin@127.0.0.1/app', [SECRET, 'b']),
    name: 'new',
    usernameSecret: 'U',
    passwordSecret: 'P',
  });
  const syncs = `/clients/${CLIENT}/syncs`;
  const vercel = await newPlatform('vercel');
  vercel.add({ key: SECRET, value: 'pasted' });
  for (const name of [CLIENT, 'new']) await server.ok('POST', syncs, { ...vercel.body, name });
  await server.ok('POST', `${syncs}/${CLIENT}/push`);
  const hasRedis = hasRedisServer();
  if (hasRedis) {
    await server.ok('POST', '/clients/other/sources', { ...(await sourceServer('Redis')).body, name: CLIENT });
    await server.ok('POST', `/clients/other/sources/${CLIENT}/rotate`);
    await server.secrets('other');
    await server.ok('POST', `/clients/other/sources/${CLIENT}/rotate`);
  }
  const leak = await server.ok('POST', '/leaks', {
    values: [
      { client: CLIENT, name: SECRET, version: 1 },
      { client: CLIENT, name: 'GONE', version: 1 },
    ],
  });
  await server.ok('POST', `/clients/${CLIENT}/instances`, {
    token: '0'.repeat(32),
    host: 'h'.repeat(100),
    program: 'p'.repeat(100),
  });
  await server.fill({ [SECRET]: 'sk_live_old' }, 'replaced');
  await server.secrets('replaced');
  const replacement = await server.ok('POST', '/replacements', {
    client: 'replaced',
    name: SECRET,
    value: 'sk_live_new',
    leaked: true,
  });
  const guarded = 'g'.repeat(63);
  await server.fill({ [SECRET]: 'x', B: 'x' }, guarded);
  await server.ok('PATCH', `/clients/${guarded}`, { protected: true });
  await server.ok('POST', `/clients/${guarded}/changes`, { set: { B: 'y' }, override: 'r'.repeat(500) });
  const request = await server.ok('POST', `/clients/${guarded}/requests`, { names: [SECRET], note: 'n'.repeat(500) });
  const { key: job } = await server.ok(
    'POST',
    '/login',
    { trust: CLIENT, jwt: await issuer.token({ repository_id: '74', ref: 'refs/x' }) },
    '',
  );
  const proposal = await server.ok(
    'POST',
    `/clients/${CLIENT}/proposals`,
    { rename: { [SECRET]: `${SECRET.slice(1)}T` }, note: 'n'.repeat(500) },
    job,
  );
  return {
    '/proposals': [],
    [`/proposals/${proposal.id}`]: ['Approve'],
    [`/clients/${guarded}`]: ['Add a secret', 'Ask someone for a value'],
    [request.url]: [],
    '/replacements': [],
    [`/replacements/new?client=replaced&name=${SECRET}`]: [],
    [`/replacements/${replacement.id}`]: ['Roll back'],
    '/': ['Search', 'Find by value'],
    [`/leaks/${leak.actor.split(':')[1]}`]: [`It is revoked: version 1 of ${CLIENT}/GONE`],
    '/due': [],
    '/integrations': [],
    '/sources': ['Add a source'],
    '/syncs': [],
    '/syncs/new': [],
    [syncs]: [],
    [`${syncs}/new?open=dry-run`]: [],
    [`${syncs}/${CLIENT}`]: ['New token', 'Names', 'Target', 'Deploy hook', 'Delete'],
    '/webhooks': ['Create a webhook'],
    [`/webhooks?webhook=${webhook.id}`]: ['Delete'],
    [sources]: [],
    [`/clients/${shared}/new-source`]: [],
    [`${sources}/new`]: ['Schedule', 'Change the admin URL'],
    ...(hasRedis && { [`/clients/other/sources/${CLIENT}`]: ['It has leaked', 'Retire it anyway', 'Roll back'] }),
    '/upstreams': ['Add an upstream', 'Edit', 'Delete'],
    [`/keys/${agent.id}`]: [],
    '/trusts': ['New trust'],
    [`/trusts?trust=${trust.id}`]: ['Delete'],
    '/clients': ['New client', 'Review the labels'],
    [`/projects/${CLIENT}`]: ['New environment', 'Add a secret', 'A in prod: same value as ' + CLIENT],
    [`/clients/${CLIENT}/changes`]: ['Undo revision 6'],
    [`/clients/${CLIENT}?secret=SHARED`]: ['Override'],
    [`/clients/${shared}/access`]: [],
    '/clients?search=s': [],
    [`/clients/${CLIENT}`]: [
      'Add a secret',
      'Export',
      'Remove GONE',
      'Delete this client',
      'Reveal A',
      'Use it',
      'Add one',
      `Delete your personal value of ${SECRET}`,
    ],
    [`/clients/${CLIENT}?secret=A`]: ['Change', 'Rename', 'Delete', 'Due date', 'Remove version 1'],
    [`/clients/${CLIENT}/import`]: [],
    '/keys': ['Issue a key', 'Find a key', 'Revoke First admin key'],
    [`/keys/${id}`]: ['Edit', 'Reissue'],
    [`/keys/${leaked.id}`]: [],
    '/keyring': ['Destroy v1'],
    '/keyring/rotate': [],
    [`/keyring/rotations/${dryRun.id}`]: [],
    [`/keyring/rotations/${done.id}`]: ['Roll back'],
    '/audit': ['Verify the chain', 'Mark all as reviewed', 'Range'],
    '/audit?action=keyring.create': ['Keyward created the keyring'],
    '/users': ['Invite', 'New group'],
    [`/users?group=${CLIENT}`]: ['Edit', 'Delete'],
    [`/clients/${CLIENT}/access`]: [
      'Give access',
      'Protect',
      'Change the labels',
      'Change the includes',
      `Remove manage on the client ${CLIENT} from ${CLIENT}`,
    ],
    '/enrol': [],
    '/settings': ['I have backed it up'],
    '/account': ['Change the password', 'Set up a machine'],
  };
}

test('axe does find a button with no name, and text that is too faint', async ({ page }) => {
  await page.setContent('<html lang="en"><main><h1 style="color: #ddd">Faint</h1><button></button></main></html>');
  const found = await violationsOn(page, ['document-title']);
  expect(found.map((line) => line.split(':')[0])).toEqual(['button-name', 'color-contrast']);
});

test('axe does find text that is too faint in the dark theme alone', async ({ page }) => {
  await page.setContent('<style>@media (prefers-color-scheme: dark) { p { color: #ddd } }</style><p>Faint</p>');
  expect(await colourViolationsOn(page)).toEqual([]);
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await colourViolationsOn(page)).toEqual(['color-contrast: <p>Faint</p>']);
});

test('the check for overflow does find a button that sticks out of its cell', async ({ page }) => {
  await page.setContent(
    '<table style="table-layout: fixed; width: 40px"><tr><td><button>Overlong</button></td></tr></table>',
  );
  expect(await overflowsOn(page)).toEqual([expect.stringContaining('Overlong')]);
});

const [PHONE, DESKTOP] = [
  { width: 360, height: 740 },
  { width: 1280, height: 720 },
];

/** One walk serves all three looks. It opens and closes each dialog by keyboard, at the width of a phone, where each button must also be within reach of a finger. */
test.describe(() => {
  test.use({ viewport: PHONE, colorScheme: 'light' });

  test('axe finds nothing and nothing overflows on any page or dialog, in either theme and at the width of a phone', async ({
    page,
    keyward,
  }) => {
    test.setTimeout(20 * 60_000);
    const server = await keyward.start();
    async function checkLayout(what) {
      expect.soft(await violationsOn(page, ['document-title']), what).toEqual([]);
      expect.soft(await overflowsOn(page), `${what} overflows`).toEqual([]);
    }
    async function check(what) {
      // After a link or a refresh, Next streams the title behind the page. This waits for it, and axe's rule would not.
      await expect(page).toHaveTitle(/./);
      await checkLayout(`${what}, on a phone`);
      await page.setViewportSize(DESKTOP);
      await checkLayout(what);
      await page.emulateMedia({ colorScheme: 'dark' });
      expect.soft(await colourViolationsOn(page), `${what}, in the dark`).toEqual([]);
      await page.emulateMedia({ colorScheme: 'light' });
      await page.setViewportSize(PHONE);
    }
    async function checkDialogs(openers) {
      for (const opener of openers) {
        const dialogs = page.getByRole('dialog', { includeHidden: true });
        const before = await dialogs.count();
        await button(page, opener).click({ trial: true });
        await button(page, opener).press('Enter');
        await expect(dialogs).toHaveCount(before + 1);
        await check(opener);
        await page.keyboard.press('Escape');
        await expect(dialogs).toHaveCount(before);
        await expect.soft(button(page, opener), `the focus after ${opener}`).toBeFocused();
      }
    }

    await page.goto(server.url);
    await check('setup');
    await setUp(page, server);
    await check('first steps');
    const pages = await fill(server, keyward);
    const invitation = await invite(page, 'auditor');
    await page.getByRole('link', { name: 'Second auditor' }).click();
    await expect(dialog(page)).toBeVisible();
    await checkDialogs(['Change the role', 'Give access', 'Disable', 'Make a new link']);
    await check('a user');
    const { code: Code, poll } = await askForCode(server.url, 'm'.repeat(200));
    await open(page, '/device');
    await check('a code');
    await submit(page, { Code }, 'Continue');
    await expect(button(page, 'Approve')).toBeVisible();
    await check('a login');
    await button(page, 'Approve').click();
    await expect(page.getByRole('status').first()).toContainText('You are logged in');
    const { access_token: personal } = await poll();
    await server.ok('POST', '/lend', { label: 'l'.repeat(48), client: CLIENT }, personal);
    await server.ok('PUT', `/clients/${CLIENT}/personal/${SECRET}`, { value: 'mine' }, personal);
    await open(page, `/import?project=${'q'.repeat(40)}`);
    await expect(button(page, 'Preview')).toBeEnabled();
    const buffer = Buffer.from(`${SECRET}=a#b\nPORT=1\nT=\${PORT}`);
    const names = ['.env', '.env.prod', '.env.test.local', `.env.example.${'e'.repeat(200)}`];
    await page
      .locator('input[type=file]')
      .setInputFiles(names.map((name) => ({ name, mimeType: 'text/plain', buffer })));
    await check('several files');
    await button(page, 'Preview').click();
    await expect(button(page, 'Back')).toBeVisible();
    await check('the plan for several files');
    await open(page, '/account');
    await checkDialogs(['Turn on']);
    await open(page, '/keys?open=issue');
    await submit(dialog(page), { Label: 'New' }, 'Issue');
    await button(page, 'Copy the key').click();
    await check('a new key');
    await button(page, 'Done').click();
    await open(page, `/clients/${CLIENT}/import`);
    await submit(page, { 'Or paste its text': `${SECRET}=a#b\nNEW=1` }, 'Preview');
    await expect(button(page, 'Back')).toBeVisible();
    await check('a preview');
    await button(page, 'Back').click();
    await submit(
      page,
      { 'Or paste its text': `services:\n  a:\n    environment: [A=1]\n  ${SECRET}:\n    environment: [A=2]` },
      'Preview',
    );
    await expect(page.getByLabel('Set to import')).toBeVisible();
    await check('a choice of sets');

    await open(page, `/projects/${CLIENT}`);
    await page.getByLabel('Choose A', { exact: true }).check();
    await checkDialogs(['Copy across']);
    await button(page, 'Edit several').click();
    await button(page, 'Add a secret').click();
    await page.getByLabel('Template: build').check();
    await page.getByLabel('Value', { exact: true }).fill('${');
    await expect(page.getByRole('listbox')).toBeVisible();
    await check('names to complete');
    await submit(dialog(page), { Name: `${SECRET.slice(1)}T` }, 'Add to the edits');
    await checkDialogs(['Review']);
    await check('unsaved edits');
    page.once('dialog', (question) => question.accept());
    await button(page, 'Discard').click();

    await ageSignIns(keyward);
    for (const [path, openers] of Object.entries(pages)) {
      await open(page, path);
      await expect(page.getByRole('button').last()).toBeEnabled();
      if (/\?(secret|group|trust|webhook)=/.test(path)) await expect(dialog(page)).toBeVisible();
      await check(path);
      await checkDialogs(openers);
    }

    await server.fill(Object.fromEntries(Array.from({ length: 5000 }, (_, index) => [`S${index}`, ''])));
    const { id } = await server.ok('POST', '/rotations', {});
    await server.ok('POST', `/rotations/${id}/pause`);
    await open(page, `/keyring/rotations/${id}`);
    await check('progress');
    await page.context().clearCookies();
    await open(page, '/sign-in?expired=1');
    await check('sign-in');
    await page.goto(invitation);
    await expect(button(page, 'Join')).toBeVisible();
    await check('an invitation');
  });
});
