import { expect, test } from 'vitest';
import { laptopOf, writeFiles } from '@/test/support/developer';
import { aimed, node } from '@/test/support/keyward';

const SHOW = node('console.log(process.env.URL)');

async function start(options) {
  const { keyward, server } = await aimed({ HOST: 'shared' });
  await server.ok('PUT', '/clients/app/secrets/URL', { value: 'pg://${HOST}', template: true });
  return { keyward, server, laptop: await laptopOf(server, options) };
}

test('a developer who may only read points one name at their own machine', { tags: 'quick' }, async () => {
  const { keyward, server, laptop } = await start();
  expect((await laptop.ok(['secrets', 'set', 'HOST', '--personal'], { input: 'mine\n' })).stdout).toContain(
    'in the place of',
  );
  const told = 'keyward: Using your personal values of HOST.\n';
  expect(await laptop.ok(['run', ...SHOW])).toMatchObject({ stdout: 'pg://mine\n', stderr: told });
  expect(await laptop.ok(['secrets', 'get', 'URL'])).toMatchObject({ stdout: 'pg://mine', stderr: told });
  expect(await laptop.ok(['secrets', 'export'])).toMatchObject({
    stdout: expect.stringContaining('pg://mine'),
    stderr: told,
  });
  const viaVault = await fetch(`${server.url}/v1/secret/data/app`, { headers: { 'x-vault-token': laptop.key } });
  expect((await viaVault.json()).data.data).toEqual({ HOST: 'mine', URL: 'pg://mine' });
  for (const words of [
    ['run', '--no-personal', ...SHOW],
    ['secrets', 'get', 'URL', '--no-personal'],
    ['secrets', 'export', '--no-personal'],
  ])
    expect(await laptop.ok(words)).toMatchObject({ stdout: expect.stringContaining('pg://shared'), stderr: '' });
  expect((await keyward.ok(['run', 'app', ...SHOW])).output).toBe('pg://shared\n');
  expect(await keyward.run(['secrets', 'set', 'app', 'HOST', '--personal'], { input: 'x' })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('login --browser'),
  });

  writeFiles(laptop.home, { '.env.local': 'HOST=mine\nDEBUG=1' });
  expect((await laptop.ok(['secrets', 'import', '.env.local', '--personal'])).stdout).toContain('1 added: DEBUG');
  expect((await laptop.ok(['secrets', 'list', '--personal'])).stdout).toMatch(
    /DEBUG .*only yours\nHOST .*in the place/,
  );
  await laptop.ok(['secrets', 'delete', 'HOST', '--personal']);
  expect((await laptop.ok(['run', ...SHOW])).stdout).toBe('pg://shared\n');
});

test('a watched program restarts on a personal change, and counts as current', async () => {
  const { server, laptop } = await start();
  const command = laptop.spawn(['run', '--watch', ...node('console.log(process.env.URL); process.stdin.resume()')]);
  await command.waitFor(/pg:..shared/);
  for (const value of ['first', 'second']) {
    await server.ok('PUT', '/clients/app/personal/HOST', { value }, laptop.key);
    await command.waitFor(new RegExp(`pg://${value}`));
  }
  const { revision } = await server.ok('POST', '/clients/app/changes', { set: { MORE: 'x' } });
  await expect
    .poll(async () => (await server.ok('GET', '/clients/app/instances')).items)
    .toMatchObject([{ revision, current: true }]);
  expect((await command.stop()).stderr.match(/personal values of HOST/g)).toHaveLength(1);
});
