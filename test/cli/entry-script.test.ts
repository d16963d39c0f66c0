import path from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFile } from '@/test/support/clean-up';
import { aimed } from '@/test/support/keyward';
import { freePort, serve } from '@/test/support/network';
import { run } from '@/test/support/process';
import { hasProgram } from '@/test/support/tools';

const SCRIPT = path.resolve('deploy/entry.sh');
const SHELLS = ['sh', 'bash', ...(hasProgram('busybox') ? ['busybox sh'] : [])];
const VALUES = {
  QUOTES: `it's "so" \\ \`id\` $(id) $HOME`,
  LINES: '\none\n#200 text/html\n\n',
  WINDOWS: '\rone\r\ntwo\r\r',
  SPELLED: `'$'\\r''`,
  WIDE: 'zoë 🔑',
  EMPTY: '',
};

function enter(shell, env, code) {
  const [program, ...args] = shell.split(' ');
  return run(program, [...args, SCRIPT, process.execPath, '-e', code], { env: { KEYWARD_CLIENT: 'app', ...env } });
}

test.each(SHELLS)('under %s the program gets each value exactly, and gives its status', async (shell) => {
  const { keyward, server } = await aimed(VALUES);
  const env = { ...keyward.env, KEYWARD_KEY_FILE: temporaryFile(`\uFEFF${server.adminKey}\r\n`) };
  const { status, stdout, stderr } = await enter(
    shell,
    env,
    'console.log(JSON.stringify(process.env)); process.exit(7)',
  );
  expect([status, stderr]).toEqual([7, '']);
  expect(JSON.parse(stdout)).toMatchObject(VALUES);
  expect(stdout).not.toContain(server.adminKey);
});

test('nothing is started, or run as shell, unless the answer is a whole export', async () => {
  const { keyward } = await aimed({ A: 'one' });
  const PLAIN = { 'content-type': 'text/plain; charset=utf-8' };
  const answers = [
    (response) => response.writeHead(200, { 'content-type': 'text/html' }).end('echo ran'),
    (response) => response.writeHead(302, { ...PLAIN, location: '/elsewhere' }).end('echo ran'),
    (response) =>
      response.writeHead(200, { ...PLAIN, 'content-length': 100 }).write('echo ran\n', () => response.destroy()),
  ];
  const ports = [
    await freePort(),
    ...(await Promise.all(answers.map((answer) => serve((_, response) => answer(response))))),
  ];
  const changes = [
    ...ports.map((port) => ({ KEYWARD_URL: `http://127.0.0.1:${port}` })),
    { KEYWARD_CLIENT: 'missing' },
    { KEYWARD_KEY_FILE: temporaryFile('wrong') },
  ];
  for (const change of changes) {
    const { status, stdout, stderr } = await enter('sh', { ...keyward.env, ...change }, 'console.log("started")');
    expect([status > 0, stdout, stderr !== ''], JSON.stringify(change)).toEqual([true, '', true]);
  }
});

test('a secret that could load code stops the start, unless it is allowed by name', async () => {
  const { keyward, server } = await aimed({ NODE_OPTIONS: '--require fs', PYTHONPATH: '/lib' });
  const start = (KEYWARD_ALLOW) => enter('sh', { ...keyward.env, KEYWARD_ALLOW }, 'console.log("started")');
  expect(await start()).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('KEYWARD_ALLOW=NODE_OPTIONS,PYTHONPATH'),
  });
  expect((await start('PYTHONPATH')).stdout).toBe('');
  expect((await start('NODE_OPTIONS,PYTHONPATH')).stdout).toBe('started\n');
  expect((await server.api('GET', '/clients/app/export?format=shell')).status).toBe(200);
});
