// Neither a program nor its caller should be able to tell that `keyward run` stands between them.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFile, temporaryFolder } from '@/test/support/clean-up';
import { aimed, COMMAND, node, ON_A_TERMINAL } from '@/test/support/keyward';
import { freePort, untilOpen } from '@/test/support/network';
import { isRunning, Process, run } from '@/test/support/process';
import { hasProgram, PYTHON } from '@/test/support/tools';

const isLinux = process.platform === 'linux';
const WAITING = 'console.log("pid", process.pid); setInterval(() => {}, 1000)';
const KEYWARD = [process.execPath, COMMAND, 'run', 'app', '--'];

test.each([
  ['a shell’s child', '"$0" -e "$1" && true'],
  ['a child with no variables', 'env -i "$0" -e "$1" && true'],
  ...(isLinux ? [['a daemon whose parent has gone', '(setsid "$0" -e "$1" &); sleep 600']] : []),
])('a stop ends %s', async (_what, line) => {
  const { keyward } = await aimed();
  for (const flags of [[], ['--watch']]) {
    const command = keyward.spawn(['run', 'app', ...flags, '--', 'sh', '-c', line, process.execPath, WAITING]);
    const [, pid] = await command.waitFor(/pid (\d+)/);
    command.child.kill();
    await expect.poll(() => command.child.signalCode).toBe('SIGTERM');
    expect(isRunning(pid)).toBe(false);
  }
});

test('it ends by the signal that ended the program, after it has removed the files', async () => {
  const { keyward } = await aimed({ A: 'one' });
  for (const signal of ['SIGINT', 'SIGHUP', 'SIGUSR1', 'SIGPIPE', 'SIGABRT', 'SIGKILL']) {
    const line = `ulimit -c 0; echo "$A_FILE"; kill -${signal.slice(3)} $$`;
    const ended = await keyward.run(['run', 'app', '--files', '--', 'sh', '-c', line]);
    expect([ended.signal, ended.stderr, fs.existsSync(path.dirname(ended.stdout))]).toEqual([signal, '', false]);
  }
  expect(fs.readdirSync(keyward.home)).toEqual(['data']);
});

test.runIf(hasProgram(PYTHON))('after Ctrl-C a calling script does not go on', async () => {
  const { keyward } = await aimed();
  const script = ['bash', '-c', '"$@"; echo went on', 'bash', ...KEYWARD, process.execPath, '-e', WAITING];
  const command = new Process(PYTHON, ['-c', ON_A_TERMINAL, ...script], keyward.options());
  await command.waitFor(/pid/);
  command.child.stdin.write('\x03');
  expect((await command.ended).output).not.toContain('went on');
});

test('every signal that a program can catch arrives, and none ends the command', async () => {
  const { keyward } = await aimed();
  const signals = 'WINCH HUP USR1 USR2 ALRM QUIT TSTP CONT TTIN TTOU URG VTALRM PROF XCPU IO ABRT INT'.split(' ');
  const program = `for (const name of ${JSON.stringify(signals)}) process.on('SIG' + name, () => console.log(name));`;
  const command = keyward.spawn(['run', 'app', ...node(`${program} ${WAITING}`)]);
  await command.waitFor(/pid/);
  for (const name of signals) {
    command.child.kill(`SIG${name}`);
    await command.waitFor(new RegExp(`^${name}$`, 'm'));
  }
  expect((await command.stop()).stdout.trim().split('\n').slice(1)).toEqual(signals);
});

test.runIf(isLinux)('the program gets the caller’s descriptors from 3 up, and none of Node’s', async () => {
  const { keyward } = await aimed();
  const list = 'for fd in /proc/$$/fd/*; do [ -e "$fd" ] && printf "%s " "${fd##*/}"; done';
  const line = `"$@" sh -c 'cat <&3; cat <&7; echo; ${list}; echo >&4 four' 3<"$0" 4>&1 7<"$0"`;
  const through = async (words) =>
    (await run('sh', ['-c', line, temporaryFile('read '), ...words], keyward.options())).stdout;
  expect(await through([])).toMatch(/^read read \n.*3 4 7 .*four/);
  expect(await through(KEYWARD)).toBe(await through([]));
});

test.runIf(hasProgram('systemd-socket-activate'))('socket activation reaches the program', async () => {
  const [{ keyward }, port] = [await aimed({ A: 'one' }), await freePort()];
  const program = `const { A, LISTEN_PID } = process.env;
    http.createServer((_, response) => response.end(A + ' ' + (LISTEN_PID == process.pid))).listen({ fd: 3 })`;
  const passed = ['KEYWARD_URL', 'KEYWARD_KEY_FILE'].flatMap((name) => ['-E', name]);
  const words = ['-l', `127.0.0.1:${port}`, ...passed, ...KEYWARD, process.execPath, '-e', program];
  await untilOpen(port, new Process('systemd-socket-activate', words, { ...keyward.options(), endWith: 'SIGTERM' }));
  expect(await (await fetch(`http://127.0.0.1:${port}`)).text()).toBe('one true');
});

test('with nohup last, the program outlasts a hang-up', async () => {
  const { keyward } = await aimed();
  const command = keyward.spawn([
    'run',
    'app',
    '--',
    'nohup',
    'sh',
    '-c',
    'trap "echo alive" WINCH; echo ready; while :; do sleep 0.05; done',
  ]);
  await command.waitFor(/ready/);
  for (const signal of ['SIGHUP', 'SIGWINCH']) command.child.kill(signal);
  await command.waitFor(/alive/);
  expect((await command.stop()).signal).toBe('SIGTERM');
});

test.runIf(isLinux)('under setsid, the program outlasts a hang-up of its caller’s group', async () => {
  const { keyward } = await aimed();
  const words = ['-c', 'setsid "$@" & wait', 'sh', ...KEYWARD, process.execPath, '-e', WAITING];
  const shell = new Process('sh', words, { ...keyward.options(), detached: true });
  const [, pid] = await shell.waitFor(/pid (\d+)/);
  process.kill(-shell.child.pid, 'SIGHUP');
  await expect.poll(() => shell.child.signalCode).toBe('SIGHUP');
  expect(isRunning(pid)).toBe(true);
  process.kill(Number(pid));
});

test('on a stand-in for Windows, npm is found as npm.cmd and run through the command processor', async () => {
  const { keyward } = await aimed({ A: 'one' });
  const folder = temporaryFolder();
  fs.writeFileSync(path.join(folder, 'npm.cmd'), '');
  fs.writeFileSync(path.join(folder, 'cmd.exe'), '#!/bin/sh\necho "$A" "$@"', { mode: 0o755 });
  const platform = temporaryFile(`Object.defineProperty(process, 'platform', { value: 'win32' })`, 'windows.cjs');
  const env = { PATH: folder, PATHEXT: '.exe;.cmd', comspec: path.join(folder, 'cmd.exe') };
  const words = ['--require', platform, ...KEYWARD.slice(1), 'npm', 'a&b'];
  expect((await run(process.execPath, words, keyward.options(env))).output).toMatch(/^one .*\/c .*npm.*a\^?&b/);
});
