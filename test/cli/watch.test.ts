import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { aimed, node } from '@/test/support/keyward';
import { isRunning } from '@/test/support/process';

const SHOWING = `const { A, B } = process.env; console.log('started', A, B, process.pid); process.stdin.resume();`;
const starts = ({ stdout }) => [...stdout.matchAll(/^started (\S+ \S+)/gm)].map(([, values]) => values);
const change = (server, set) =>
  server.ok('POST', '/clients/app/changes', {
    set: Object.fromEntries(Object.entries(set).map(([name, value]) => [name, { value }])),
  });

test('each change restarts the program once, after SIGTERM, and a kept variable wins', { tags: 'quick' }, async () => {
  const { keyward, server } = await aimed({ A: 'a1', B: 'b1', C: 'c1' });
  const program = `process.on('SIGTERM', () => { console.log('asked', process.env.C); process.exit(3); }); ${SHOWING}`;
  const command = keyward.spawn(['run', 'app', '--watch', '--keep', 'C', '--keep', 'B', ...node(program)], {
    C: 'mine',
  });
  await command.waitFor(/started a1 b1/);
  await change(server, { A: 'a2', B: 'b2' });
  await command.waitFor(/asked mine\nstarted a2 b2/);

  // None of these changes what the program gets.
  await change(server, { C: 'c2' });
  await server.finished(await server.ok('POST', '/rotations', {}));
  await server.fill({ A: 'elsewhere' }, 'other');
  await sleep(2000);
  await change(server, { A: 'a3' });
  await command.waitFor(/started a3 b2/);
  expect((await command.stop()).status).toBe(3);
  expect(starts(command)).toEqual(['a1 b1', 'a2 b2', 'a3 b2']);
});

test('a program that ignores SIGTERM is killed, though a shell stands before it', async () => {
  const { keyward, server } = await aimed({ A: 'a1', B: 'b' });
  const program = `process.on('SIGTERM', () => { console.log('asked'); if (process.env.A === 'a2') process.exit(); }); ${SHOWING}`;
  const command = keyward.spawn([
    'run',
    'app',
    '--watch',
    '--',
    'sh',
    '-c',
    '"$0" -e "$1"; true',
    process.execPath,
    program,
  ]);
  const [, first] = await command.waitFor(/started a1 b (\d+)/);
  await change(server, { A: 'a2' });
  const [, second] = await command.waitFor(/asked\nstarted a2 b (\d+)/);
  process.kill(Number(second));
  expect(isRunning(first)).toBe(false);
  expect((await command.ended).status).toBe(0);
});

test('the program outlasts a killed server, a value that it cannot take, and a revoked key', async () => {
  const { keyward, server } = await aimed({ A: 'a1', B: 'b' });
  const { key, id } = await server.issue({ client: 'app' });
  keyward.aimAt(server, key);
  const command = keyward.spawn(['run', 'app', '--watch', ...node(SHOWING)]);
  await command.waitFor(/started a1/);
  await server.stop('SIGKILL');
  await command.waitFor(/The program goes on/);
  const again = await keyward.start(['--port', new URL(server.url).port]);
  await command.waitFor(/answers again/);
  await change(again, { A: 'a\0' });
  await command.waitFor(/NUL.*The program goes on/);
  await change(again, { A: 'a2' });
  const [, pid] = await command.waitFor(/started a2 b (\d+)/);
  await again.ok('POST', `/keys/${id}/revoke`);
  await command.waitFor(/revoked.*The program goes on/);
  expect([starts(command), isRunning(pid)]).toEqual([['a1 b', 'a2 b'], true]);
  await command.stop();
});

test('watching ends with the program, and passes on its status', async () => {
  const { keyward } = await aimed();
  expect((await keyward.run(['run', 'app', '--watch', ...node('process.exit(5)')])).status).toBe(5);
});

test('a program that fails on new values is started again with those that worked, and takes the next ones', async () => {
  const { keyward, server } = await aimed({ A: 'a1', B: 'b' });
  const command = keyward.spawn(['run', 'app', '--watch', ...node(`${SHOWING} if (/bad/.test(A)) process.exit(3)`)]);
  await command.waitFor(/started a1/);
  await change(server, { A: 'bad' });
  await command.waitFor(/started bad[^]*started a1[^]*with status 3 .* values that worked/);
  await change(server, { LD_PRELOAD: 'x' });
  await command.waitFor(/--allow LD_PRELOAD.*goes on/);
  await server.ok('POST', '/clients/app/changes', { set: { A: { value: 'a2' } }, delete: ['LD_PRELOAD'] });
  await command.waitFor(/started a2/);
  await change(server, { A: 'bad again' });
  await command.waitFor(/bad again[^]*started a2/);
  await command.stop();
  expect(starts(command)).toEqual(['a1 b', 'bad b', 'a1 b', 'a2 b', 'bad again', 'a2 b']);
});

test('a watcher goes on with a reissued key once its file has it', async () => {
  const { keyward, server } = await aimed({ A: 'a1', B: 'b' });
  const { key, id } = await server.issue({ client: 'app' });
  keyward.aimAt(server, key);
  const command = keyward.spawn(['run', 'app', '--watch', ...node(SHOWING)]);
  await command.waitFor(/started a1/);
  const successor = await server.ok('POST', `/keys/${id}/reissue`, { graceSeconds: 0 });
  fs.writeFileSync(keyward.env.KEYWARD_KEY_FILE, `${successor.key}\n`);
  await change(server, { A: 'a2' });
  await command.waitFor(/started a2/);
  await command.stop();
  expect(starts(command)).toEqual(['a1 b', 'a2 b']);
});
