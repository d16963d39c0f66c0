import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { aimed, Keyward } from '@/test/support/keyward';
import { freePort } from '@/test/support/network';

test('after login, keys are issued, debugged, reissued and revoked, and recovery works beside the server', async () => {
  const keyward = new Keyward();
  const server = await keyward.start();
  const json = async (...args) => JSON.parse((await keyward.ok([...args, '--json'])).stdout);
  await keyward.ok(['login', '--url', server.url], { input: `${server.adminKey}\n` });
  expect(fs.statSync(path.join(keyward.home, '.config/keyward/login.json')).mode & 0o777).toBe(0o600);
  expect((await keyward.run(['keys', 'list', '--url', `http://127.0.0.1:${await freePort()}`])).stderr).toContain(
    'no API key for',
  );

  const issued = await json('keys', 'issue', '--label', 'Bot', '--models', 'a*, b');
  await json('keys', 'debug', issued.fingerprint, 'on');
  await server.verify(issued.key);
  expect((await json('keys', 'debug', issued.id)).items).toMatchObject([{ reason: 'model_required' }]);
  expect(await json('keys', 'reissue', issued.id)).toMatchObject({ allowedModels: ['a*', 'b'] });
  expect((await server.verify(issued.key)).body.error.code).toBe('key_revoked');

  const [admin] = (await json('keys', 'list', '--tier', 'admin')).items;
  expect(await keyward.run(['keys', 'revoke', admin.id])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('last admin key'),
  });
  await keyward.ok(['keys', 'revoke', admin.id, '--yes']);
  expect((await keyward.ok(['admin', 'recover'])).output).not.toContain('sk-cap-');
  expect((await server.verify(keyward.read('admin.key.txt').trim())).body.tier).toBe('admin');
});

test('the commands list a secret’s holders, and what a key or a user holds', async () => {
  const { keyward, server } = await aimed({ A: 'one', B: 'two' });
  const { key, fingerprint } = await server.issue({ label: 'Web', client: 'app' });
  await server.ok('GET', '/clients/app/export', undefined, key);
  await server.ok('PUT', '/clients/app/secrets/A', { value: 'new' });
  await server.ok('POST', '/users', { name: 'Dev', email: 'dev@example.com', role: 'member' });
  expect((await keyward.ok(['secrets', 'holders', 'app', 'A'])).stdout).toMatch(
    / 2 +current .*First admin key\n.* 1 +old .*Web\n$/,
  );
  expect((await keyward.ok(['keys', 'exposure', fingerprint])).stdout).toMatch(/^CLIENT.*\napp +B +1 .*\n$/);
  expect(JSON.parse((await keyward.ok(['users', 'exposure', 'Dev@example.com', '--json'])).stdout).items).toEqual([]);
  // A slip of the hand must not look like an empty list.
  for (const unknown of [
    ['users', 'exposure', 'deb@example.com'],
    ['keys', 'exposure', '0'.repeat(32)],
  ])
    expect((await keyward.run(unknown)).status).toBe(1);
});

test(
  'the keyring commands rotate through the server, and the audit commands vouch for it',
  { tags: 'quick' },
  async () => {
    const keyward = new Keyward();
    const server = await keyward.start();
    keyward.aimAt(server);
    await server.fill({ A: 'one' });
    const checkpoint = (await keyward.ok(['audit', 'checkpoint'])).stdout;
    expect((await keyward.ok(['keyring', 'rotate', '--dry-run'])).stdout).toContain('nothing changed');
    expect((await keyward.run(['keyring', 'destroy', 'v1'])).status).toBe(1);
    expect((await keyward.ok(['keyring', 'rotate'])).stdout).toContain('v2 is current');
    await keyward.ok(['keyring', 'destroy', 'v1']);
    expect((await keyward.ok(['keyring', 'list'])).stdout).toMatch(/v1 +destroyed.*\nv2 +current/);
    await keyward.ok(['audit', 'verify', '--checkpoint', checkpoint]);
    expect((await keyward.run(['audit', 'verify', '--checkpoint', checkpoint.replace(/:\d+:/, ':999:')])).status).toBe(
      1,
    );
    expect(JSON.parse((await keyward.ok(['audit', 'export', '--action', 'keyring.destroy'])).stdout).target).toBe(
      'datakey:v1',
    );
  },
);
