import { once } from 'node:events';
import http from 'node:http';
import os from 'node:os';
import { expect, onTestFinished, test } from 'vitest';
import { aimed, node } from '@/test/support/keyward';

const SHOWING = `const { A } = process.env; console.log('started', A, Date.now()); if (A === 'bad') setTimeout(() => process.exit(3), 300); process.stdin.resume();`;
const set = (server, value) => server.ok('PUT', '/clients/app/secrets/A', { value });
const instancesOn = async (server) => (await server.ok('GET', '/clients/app/instances')).items;
const eventually = (ask) => expect.poll(ask, { timeout: 20_000 });

test('a run reports its program but no argument, falls behind, and is gone at its end', { tags: 'quick' }, async () => {
  const { keyward, server } = await aimed({ A: 'a1' });
  const command = keyward.spawn(['run', 'app', ...node(SHOWING), 'an-argument']);
  await eventually(() => instancesOn(server)).toMatchObject([
    { host: os.hostname(), program: 'node', revision: 2, current: true, state: 'running' },
  ]);
  await set(server, 'a2');
  const { stdout } = await keyward.ok(['clients', 'instances', 'app']);
  expect(stdout).toMatch(/ node +2 +behind +running /);
  expect(JSON.stringify(await instancesOn(server))).not.toMatch(/an-argument|started a1/);
  expect((await keyward.ok(['secrets', 'holders', 'app', 'A'])).stdout).toMatch(/ old +1 running, 1 behind /);
  await command.stop();
  expect(await instancesOn(server)).toEqual([]);
});

test('replicas restart in turns, and only the first meets a bad value', async () => {
  const { keyward, server } = await aimed({ A: 'a1' });
  const replicas = [1, 2, 3].map(() => keyward.spawn(['run', 'app', '--watch', ...node(SHOWING)]));
  await eventually(() => instancesOn(server)).toHaveLength(3);
  await set(server, 'bad');
  await eventually(() => replicas.filter(({ stderr }) => stderr.includes('Another instance has failed'))).toHaveLength(
    2,
  );
  expect(replicas.filter(({ stdout }) => stdout.includes('started bad'))).toHaveLength(1);
  expect((await instancesOn(server)).map(({ current, failed }) => [current, failed]).sort()).toEqual([
    [false, false],
    [false, false],
    [false, true],
  ]);

  await set(server, 'a2');
  for (const replica of replicas) await replica.waitFor(/started a2/);
  await eventually(async () => (await instancesOn(server)).filter(({ current }) => current)).toHaveLength(3);
  const [first, second, third] = replicas.map(({ stdout }) => Number(/started a2 (\d+)/.exec(stdout)[1])).sort();
  expect([second - first > 3000, third - second > 1000]).toEqual([true, true]);
});

test.each(['refuses', 'swallows'])(
  'a proxy that %s reports keeps no program from starting, restarting or ending',
  async (how) => {
    const { keyward, server } = await aimed({ A: 'a1' });
    const proxy = http.createServer((request, response) => {
      if (request.url.endsWith('/instances')) return how === 'refuses' && response.writeHead(403).end('No.');
      const { method, headers } = request;
      request.pipe(
        http
          .request(server.url + request.url, { method, headers }, (answer) =>
            answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
          )
          .on('error', () => {}),
      );
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => proxy.close().closeAllConnections());
    keyward.aimAt({ ...server, url: `http://127.0.0.1:${proxy.address().port}` });
    expect(await keyward.run(['run', 'app', ...node('process.exit(7)')])).toMatchObject({ status: 7, stderr: '' });
    const command = keyward.spawn(['run', 'app', '--watch', ...node(SHOWING)]);
    await command.waitFor(/started a1/);
    await set(server, 'a2');
    await command.waitFor(/started a2/);
  },
);
