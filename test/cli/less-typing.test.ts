import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { writeFiles } from '@/test/support/developer';
import { aimed, COMMAND, Keyward } from '@/test/support/keyward';
import { run } from '@/test/support/process';

test('every secrets command knows the client of the nearest project file', { tags: 'quick' }, async () => {
  const { keyward, server } = await aimed({ A: 'outer' });
  await server.fill({ A: 'inner', B: 'b' }, 'web');
  writeFiles(keyward.home, { '.keyward.json': { client: 'web' }, 'more.env': 'D=d' });
  const ok = async (line, input) => (await keyward.ok(line.split(' '), { input })).stdout;
  expect([await ok('secrets get A'), await ok('secrets get app A')]).toEqual(['inner', 'outer']);
  expect(await ok('secrets set C', 'c')).toBe('Stored C in web as version 1.\n');
  const lines = [
    'list',
    'import more.env',
    'holders A',
    'places A',
    'set-sensitive B no',
    'set-due B --every-days 9',
    'leaked A --version 1',
    'diff app',
    'delete A',
    'copy app',
    'export',
  ];
  let last;
  for (const line of lines) last = await ok(`secrets ${line}`);
  expect(JSON.parse(last)).toEqual({ A: 'outer', B: 'b', C: 'c', D: 'd' });
  expect(await server.secrets()).toEqual({ A: 'outer' });
  expect(await ok('changes list')).toContain('+C');
  for (const line of ['secrets set app', 'secrets get', 'secrets set-sensitive B', 'secrets set-sensitive B perhaps'])
    expect((await keyward.run(line.split(' '), { input: 'meant for app' })).status, line).toBe(2);

  writeFiles(keyward.home, {
    'apps/api/.keyward.json': { client: 'app' },
    'apps/api/src/x': '',
    'apps/none/.keyward.json': {},
  });
  const within = (folder, words) =>
    run(process.execPath, [COMMAND, ...words], { ...keyward.options(), cwd: path.join(keyward.home, folder) });
  expect(JSON.parse((await within('apps/api/src', ['secrets', 'export'])).stdout)).toEqual({ A: 'outer' });
  expect(await within('apps/none', ['secrets', 'export'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('names no client'),
  });
});

test('a client is deleted only by its name on a terminal, or with --yes', async () => {
  const { keyward, server } = await aimed({ A: 'one' });
  await server.fill({ A: 'one' }, 'other');
  expect(await keyward.run(['clients', 'delete', 'app'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('1 secret'),
  });
  for (const [typed, status] of [
    ['y', 1],
    ['app', 0],
  ]) {
    const command = keyward.onTerminal(['clients', 'delete', 'app']);
    await command.answer(/Type its name/, typed);
    expect((await command.ended).status).toBe(status);
  }
  await keyward.ok(['clients', 'delete', 'other', '--yes']);
  expect((await server.ok('GET', '/clients')).items).toEqual([]);
});

test('init keeps what else the project file says', async () => {
  const { keyward, server } = await aimed();
  const fields = { '//': 'Ours', redact: true, require: '.env.example' };
  writeFiles(keyward.home, { '.keyward.json': { client: 'old', ...fields } });
  await keyward.ok(['init', 'app']);
  expect(JSON.parse(fs.readFileSync(path.join(keyward.home, '.keyward.json')))).toEqual({
    url: server.url,
    client: 'app',
    ...fields,
  });
});

test.each([
  { fallback: '/etc/profile' },
  { fallback: 9999 },
  { require: '/etc/passwd' },
  { keep: 'PORT' },
  { redact: 'yes' },
])('a project file with %j starts nothing, and the message names the field', async (fields) => {
  const laptop = new Keyward();
  writeFiles(laptop.home, { '.keyward.json': { client: 'app', ...fields } });
  expect(await laptop.run(['run', '--', 'echo', 'started'])).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining(`has a ${Object.keys(fields)} that is not`),
  });
});
