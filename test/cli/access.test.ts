import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { DashboardUser } from '@/test/support/dashboard';
import { aimed, Keyward } from '@/test/support/keyward';
import { blocksOf, paste } from '@/test/support/manual';
import { inspect } from '@/test/support/offline';
import { tamper } from '@/test/support/store';

test('the commands of the access page set up a team, a pipeline and a monitor', { tags: 'quick' }, async () => {
  const { keyward, server } = await aimed({ A: 'one' });
  const { status, output } = await paste(keyward, blocksOf('docs/access.md')['From the command line'].join('')).ended;
  expect(status, output).toBe(0);
  expect(output).toMatch(/^user:dev@example.com +write +group:developers +the environment dev/m);

  const keys = ['pipeline', 'prometheus'].map((name) =>
    fs.readFileSync(path.join(keyward.home, `${name}.key`), 'utf8').trim(),
  );
  const statusOf = async (route, key) => (await fetch(server.url + route, { headers: { 'x-api-key': key } })).status;
  const writes = ['billing-dev', 'app'].map((client) =>
    server.api('PUT', `/clients/${client}/secrets/A`, { value: '' }, keys[0]),
  );
  expect((await Promise.all(writes)).map((answer) => answer.status)).toEqual([200, 403]);
  expect(await Promise.all(keys.map((key) => statusOf('/metrics', key)))).toEqual([403, 200]);
});

test('users, groups, grants and labels are changed by command, and neither scope nor keys are left to a default', async () => {
  const { keyward, server } = await aimed();
  const run = (line) => keyward.run(line.split(' '));
  const json = async (line) => JSON.parse((await keyward.ok([...line.split(' '), '--json'])).stdout);
  const user = await new DashboardUser(server.url).join(await json('users invite dev@example.com --name Dev'));
  expect((await run('grants add user:dev@example.com manage')).status).toBe(2);
  const { id } = await json('grants add user:dev@example.com manage --every-client');
  const { key } = (await user.call('issueKeyAction', { label: 'Theirs', tier: 'client', client: 'app' })).data;
  await json(`grants remove ${id}`);
  expect((await json('grants list')).items).toEqual([]);

  expect(await run('users disable dev@example.com')).toMatchObject({
    status: 2,
    output: expect.stringContaining('--revoke-keys or --keep-keys'),
  });
  expect((await json('users disable DEV@example.com --revoke-keys')).status).toBe('disabled');
  expect((await server.verify(key)).status).toBe(401);
  await json('users enable dev@example.com');
  await json('users role dev@example.com auditor');
  expect((await run('users list')).stdout).toMatch(/dev@example.com +auditor +active/);

  await json('groups create devs');
  await json('groups set devs dev@example.com');
  expect((await run('groups list')).stdout).toMatch(/devs +dev@example.com/);
  await json('groups delete devs');
  await json('clients set app --project shop --environment dev');
  expect(await json('clients set app --project=')).toMatchObject({ project: null, environment: 'dev' });
});

test('doctor names a forged row, and repair discards it only when told to', async () => {
  const keyward = await new Keyward().holding({ A: 'one' });
  await inspect(keyward, (store) => tamper(store, "UPDATE clients SET environment = 'dev'"));
  await keyward.ok(['repair']);
  expect(await keyward.run(['doctor'])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/failed +Rights +The row of the client app/),
  });
  const [name] = /recovered-\w+/.exec((await keyward.ok(['repair', '--forged'])).stdout);
  await keyward.ok(['doctor']);
  expect(await (await keyward.start()).secrets(name)).toEqual({ A: 'one' });
});

test('the commands warn of what a change loses or breaks, and list what a leaver leaves', async () => {
  const { keyward, server } = await aimed({ A: 'one' });
  await server.ok('PUT', '/clients/app/secrets/URL', { value: '${A}', template: true });
  await server.ok('POST', '/upstreams', { name: 'ai', preset: 'openai', client: 'app', secret: 'A' });
  await server.ok('POST', '/clients', { name: 'copy' });
  const user = await server.ok('POST', '/users', { name: 'Dev', email: 'dev@example.com', role: 'member' });
  const output = async (line, input) => (await keyward.ok(line.split(' '), { input })).output;
  expect(await output('secrets import app -', 'URL=""')).toMatch(/Warning: .*plain text.*: URL/);
  expect(await output('secrets copy app copy')).toContain('Warning: These are empty in copy: URL.');
  expect(await output('secrets delete app A')).toContain('Warning: A is the credential of the upstream ai.');
  expect(await output('grants add user:dev@example.com read --environment prdo')).toContain('Warning: No client');
  expect(await output('users disable dev@example.com --dry-run')).toContain('0 active keys');
  expect((await server.ok('GET', '/users')).items).toMatchObject([{ id: user.id, status: 'invited' }]);

  const old = await server.issue({ expiresAt: new Date(Date.now() + 3_600_000) });
  const renewed = JSON.parse((await keyward.ok(['keys', 'reissue', old.id, '--renew', '--json'])).stdout);
  expect(Date.parse(renewed.expiresAt)).toBeGreaterThan(Date.parse(old.expiresAt));
});
