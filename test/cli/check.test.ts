import { expect, test } from 'vitest';
import { writeFiles } from '@/test/support/developer';
import { aimed, node } from '@/test/support/keyward';

test('a pipeline that may read no value fails on what production lacks', { tags: 'quick' }, async () => {
  const { keyward, server } = await aimed({ A: 'the value', EMPTY: '' });
  await server.fill({ A: 'x', NEW: 'x' }, 'staging');
  const { id, key } = await server.issue();
  await server.ok('POST', '/grants', { subject: `key:${id}`, level: 'list' });
  keyward.aimAt(server, key);
  const check = (...words) => keyward.run(['check', ...words]);
  const fails = (lines) => ({ status: 1, stdout: expect.stringMatching(new RegExp(`^${lines}\\napp fails`)) });
  expect(await check('app')).toMatchObject(fails('empty +EMPTY'));
  expect(await check('app', '--like', 'staging')).toMatchObject(fails('missing +NEW'));

  writeFiles(keyward.home, { '.env.example': '\ufeffA=\r\nEMPTY=x\r\nGONE\r\n', 'only-a': 'A=' });
  expect(await check('app')).toMatchObject(fails('missing +GONE\\nempty +EMPTY'));
  expect(await check('app', '--ignore', 'GONE,EMPTY')).toMatchObject({ status: 0 });
  expect(await check('app', '--against', 'only-a')).toMatchObject({
    status: 0,
    stdout: 'app has a value for each of the 1 name of only-a.\n',
  });
  expect(await check('app', '--against', 'nothing')).toMatchObject({ status: 1, stdout: '' });

  writeFiles(keyward.home, { '.keyward.json': { client: 'app', require: ['A', 'NEEDED'] } });
  expect(JSON.parse((await check('--like', 'staging', '--json')).stdout)).toMatchObject({
    ok: false,
    missing: ['NEEDED', 'NEW'],
  });
});

test('run starts nothing without what the project file requires, and keeps what it says to keep', async () => {
  const { keyward, server } = await aimed({ A: 'one', PORT: '80', EMPTY: '' });
  const project = { client: 'app', require: 'config/.env.example', keep: ['PORT'] };
  writeFiles(keyward.home, { '.keyward.json': project });
  const program = node('console.log(process.env.A, process.env.PORT); if (process.env.STAY) process.stdin.resume()');
  expect(await keyward.run(['run', ...program])).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('names no file'),
  });
  writeFiles(keyward.home, { 'config/.env.example': 'A=\nHERE=\nEMPTY=' });
  expect(await keyward.run(['run', ...program])).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('requires HERE (missing), EMPTY (empty).'),
  });
  await server.fill({ EMPTY: 'no longer' });
  const command = keyward.spawn(['run', '--watch', ...program], { HERE: 'set', PORT: '3000', STAY: '1' });
  await command.waitFor(/one 3000/);
  await server.ok('DELETE', '/clients/app/secrets/A');
  await command.waitFor(/requires A \(missing\).*goes on with the values that it has/);
  expect((await command.stop()).stdout).toBe('one 3000\n');
});
