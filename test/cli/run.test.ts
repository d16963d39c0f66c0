import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { aimed, node } from '@/test/support/keyward';
import { hasProgram, PYTHON } from '@/test/support/tools';

test('run passes the secrets, the arguments and the exit status', { tags: 'quick' }, async () => {
  const { keyward } = await aimed({ A: 'one\ntwo' });
  expect(
    await keyward.run([
      'run',
      'app',
      ...node('console.log(process.env.A, process.argv[1]); process.exit(7)'),
      '--',
      '--files',
    ]),
  ).toMatchObject({ status: 7, stdout: 'one\ntwo --files\n' });
  expect(await keyward.run(['run', 'missing', ...node('console.log("started")')])).toMatchObject({
    status: 1,
    stdout: '',
  });
});

test('run --files uses a private folder, forwards a signal, and removes the folder', { tags: 'quick' }, async () => {
  const { keyward } = await aimed({ A: 'a\0b' });
  const command = keyward.spawn([
    'run',
    'app',
    '--files',
    ...node(
      'process.on("SIGTERM", () => process.exit(9)); console.log(process.env.A, process.env.A_FILE); setInterval(() => {}, 1000)',
    ),
  ]);
  const [, file] = await command.waitFor(/^undefined (.*)\n/);
  expect([fs.readFileSync(file, 'utf8'), fs.statSync(path.dirname(file)).mode & 0o777]).toEqual(['a\0b', 0o700]);
  expect([(await command.stop()).status, fs.existsSync(path.dirname(file))]).toEqual([9, false]);
});

const COUNTING = `let count = 0;
for (const signal of ['SIGINT', 'SIGQUIT']) process.on(signal, () => console.log(signal + ' ' + ++count));
process.on('SIGTERM', () => { console.log('in all ' + count); process.exit(7); });
console.log('keyward is ' + process.ppid); setInterval(() => {}, 1000)`;

test.runIf(hasProgram(PYTHON))(
  'on a terminal each Ctrl-C reaches the program once, and so does a signal to keyward',
  async () => {
    const { keyward } = await aimed();
    const command = keyward.onTerminal(['run', 'app', ...node(COUNTING)]);
    const pid = Number((await command.waitFor(/keyward is (\d+)\r/))[1]);
    const press = (key) => () => command.child.stdin.write(key);
    const steps = [press('\x03'), press('\x03'), () => process.kill(pid, 'SIGINT'), press('\x1c'), press('\x03')];
    for (const [index, step] of steps.entries()) {
      await sleep(300);
      step();
      await command.waitFor(new RegExp(`SIG\\w+ ${index + 1}`));
    }
    // Signals are passed on in order, so a second one would come before this.
    process.kill(pid, 'SIGTERM');
    expect(await command.ended).toMatchObject({ status: 7, output: expect.stringContaining('in all 5') });
  },
);

test.runIf(hasProgram(PYTHON) && process.platform === 'linux')(
  'Ctrl-C reaches a program that has left the terminal’s process group',
  async () => {
    const { keyward } = await aimed();
    const program = 'import os, time; os.setpgid(0, 0); print("ready", flush=True); time.sleep(600)';
    const command = keyward.onTerminal(['run', 'app', '--', PYTHON, '-c', program]);
    await command.waitFor(/ready/);
    command.child.stdin.write('\x03');
    // The terminal's stand-in passes the signal on as a negative status.
    expect((await command.ended).status).toBe(256 - 2);
  },
);

test('run warns of names that a shell drops, and suggests sh -c for a line of shell', async () => {
  const { keyward } = await aimed({ FINE: '1', 'db.url': '2', 'a-b': '3' });
  expect(await keyward.ok(['run', 'app', ...node('console.log(process.env["db.url"])')])).toMatchObject({
    stdout: '2\n',
    stderr: expect.stringMatching(/^Warning: a shell drops .* a-b, db\.url\.\n$/),
  });
  expect((await keyward.run(['run', 'app', '--', 'true && true'])).stderr).toContain(`-- sh -c 'true && true'`);
  expect((await keyward.run(['run', 'app', '--', 'no-such-program'])).stderr).not.toContain('sh -c');
});

test('a secret that could load code stops the start, unless it is allowed by name', async () => {
  const { keyward, server } = await aimed({ NODE_OPTIONS: '--max-old-space-size=200' });
  const start = (...flags) => keyward.run(['run', 'app', ...flags, '--', '/bin/sh', '-c', 'echo "$NODE_OPTIONS"']);
  expect(await start()).toMatchObject({ status: 0, stdout: '--max-old-space-size=200\n' });
  await server.fill({ NODE_OPTIONS: '--require hunter2', PATH: '/hunter2' });
  expect(await start('--allow', 'PATH')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/^(?!.*hunter2).*--allow NODE_OPTIONS\.\n$/),
  });
  expect((await start('--allow', 'NODE_OPTIONS', '--keep', 'PATH')).stdout).toBe('--require hunter2\n');
  expect((await start('--allow', 'NODE_OPTIONS,PATH')).status).toBe(0);
});
