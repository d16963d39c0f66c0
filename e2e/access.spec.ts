import { once } from 'node:events';
import http from 'node:http';
import { actionBody, dashboardPaths, PUBLIC_ACTIONS, PUBLIC_PATHS, serverActions } from '@/test/support/dashboard';
import { available } from '@/test/support/tools';
import { expect, test } from './support/fixtures';
import { inDatabase, invite, join, open } from './support/steps';

/** Returns the whole answer. */
async function call(page, url, action, input, headers = {}) {
  return (
    await page.request.post(url + action.path, {
      multipart: actionBody(input),
      headers: { 'next-action': action.id, origin: url, ...headers },
      maxRedirects: 0,
    })
  ).text();
}

const contents = (keyward) =>
  inDatabase(keyward, (db) =>
    ['clients', 'secrets', 'client_secrets', 'keyring', 'rotations', 'users'].map((table) =>
      db.prepare(`SELECT * FROM ${table}`).all(),
    ),
  );

test('every page and server action refuses a caller who is not signed in', async ({
  admin,
  stranger,
  server,
  keyward,
}) => {
  await server.fill({ PRIVATE_NAME: 'hunter2' });
  const { id } = await server.issue({ label: 'PRIVATE_NAME' });
  const before = contents(keyward);
  for (const headers of [{}, { cookie: 'keyward.session=forged' }, { authorization: `Bearer ${server.adminKey}` }]) {
    for (const path of dashboardPaths().filter((one) => !PUBLIC_PATHS.includes(one))) {
      const url = server.url + path.replace('[client]', 'app').replace('[id]', id);
      const response = await stranger.request.get(url, { headers, maxRedirects: 0 });
      expect(`${response.status()} ${response.headers().location}`, path).toMatch(/^307 \/sign-in|^401/);
      const payload = await stranger.request.get(url, { headers: { ...headers, rsc: '1' } });
      expect((await response.text()) + (await payload.text()), path).not.toMatch(/PRIVATE_NAME|admin@example/);
    }
    for (const action of serverActions().filter(({ name }) => !PUBLIC_ACTIONS.includes(name))) {
      expect(await call(stranger, server.url, action, {}, headers), action.name).toContain('"code":"unauthenticated"');
    }
  }
  expect(contents(keyward)).toEqual(before);
  expect((await admin.request.get(`${server.url}/api/v1/keys`)).status()).toBe(401);
});

test('an auditor sees names, and no button that reveals or changes', async ({ admin, stranger: auditor, server }) => {
  await server.fill({ A: 'hunter2' });
  await join(auditor, await invite(admin, 'auditor'));
  await open(auditor, '/clients/app');
  await expect(auditor.getByRole('link', { name: 'A', exact: true })).toBeVisible();
  await expect(auditor.getByRole('button', { name: /Reveal|Add a secret|Delete/ })).toHaveCount(0);
});

test('another site cannot call an action, frame a page or run a script in one', async ({ admin, server }) => {
  const create = serverActions().find(({ name }) => name === 'createClientAction');
  await call(
    admin,
    server.url,
    create,
    { name: 'forged' },
    { origin: 'https://elsewhere.example', 'x-forwarded-host': 'elsewhere.example' },
  );
  await call(admin, server.url, create, { name: 'honest' });
  expect((await server.ok('GET', '/clients')).items.map(({ name }) => name)).toEqual(['honest']);

  const label = '<img src=x onerror=alert(1)>';
  await server.issue({ label });
  const headers = (await open(admin, '/keys')).headers();
  expect(headers['content-security-policy']).toMatch(/^(?!.*unsafe).*script-src 'nonce-.*frame-ancestors 'none'/);
  expect(headers['cache-control']).toContain('no-store');
  await expect(admin.getByRole('link', { name: label })).toBeVisible();
  expect((await admin.context().cookies()).find(({ name }) => name === 'keyward.session')).toMatchObject({
    httpOnly: true,
    sameSite: 'Lax',
  });

  for (const next of ['//elsewhere.example', '/\\elsewhere.example', 'https://elsewhere.example']) {
    expect(
      (await admin.request.get(`${server.url}/sign-in?${new URLSearchParams({ next })}`, { maxRedirects: 0 })).headers()
        .location,
    ).toBe('/');
  }
});

test('an action that is sent to a page which does not have it goes to no other port', async ({ admin, server }) => {
  const received = [];
  const neighbour = http.createServer((request, response) => response.end(String(received.push(request.url))));
  const listening = await once(neighbour.listen(3000, 'localhost'), 'listening').catch(() => false);
  test.skip(!available('A free port 3000', listening), 'Another program has port 3000.');
  const write = serverActions().find(({ name }) => name === 'writeSecretAction');
  await call(admin, server.url, { ...write, path: '/account' }, { client: 'app', name: 'A', value: 'hunter2' });
  neighbour.close();
  expect(received).toEqual([]);
});
