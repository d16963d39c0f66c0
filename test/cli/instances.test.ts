import { once } from 'node:events';
import http from 'node:http';
import os from 'node:os';
import { expect, onTestFinished, test } from 'vitest';
import { aimed, node } from '@/test/support/keyward';

const SHOWING = `const { A } = process.env; console.log('started', A, Date.now()); if (A === 'bad') setTimeout(() => process.exit(3), 300); process.stdin.resume();`;
const set = (server, value) => server.ok('PUT', '/clients/app/secrets/A', { value });
const instancesOn = async (server) => (await server.ok('GET', '/clients/app/instances')).items;

test('a run reports its program but no argument, falls behind, and is gone at its end', { tags: 'quick' }, async () => {
  const { keyward, server } = await aimed({ A: 'a1' });
  const command = keyward.spawn(['run', 'app', ...node(SHOWING), 'an-argument']);
  await expect
    .poll(() => instancesOn(server))
    .toMatchObject([{ host: os.hostname(), program: 'node', revision: 2, current: true, state: 'running' }]);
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
  await expect.poll(() => instancesOn(server)).toHaveLength(3);
  await set(server, 'bad');
  await expect
    .poll(() => replicas.filter(({ stderr }) => stderr.includes('Another instance has failed')))
    .toHaveLength(2);
  expect(replicas.filter(({ stdout }) => stdout.includes('started bad'))).toHaveLength(1);
  expect((await instancesOn(server)).map(({ current, failed }) => [current, failed]).sort()).toEqual([
    [false, false],
    [false, false],
    [false, true],
  ]);

  await set(server, 'a2');
  for (const replica of replicas) await replica.waitFor(/started a2/);
  await expect.poll(async () => (await instancesOn(server)).filter(({ current }) => current)).toHaveLength(3);
  const [first, second, third] = replicas.map(({ stdout }) => Number(/started a2 (\d+)/.exec(stdout)[1])).sort();
  expect([second - first > 3000, third - second > 1000]).toEqual([true, true]);
});

/** A proxy that passes a request on unless `intercepts` takes it. Returns the arguments that lead a command there. */
async function through(server, intercepts) {
  const proxy = http.createServer((request, response) => {
    if (intercepts(request.url.includes('/instances'), response)) return;
    const { method, headers } = request;
    const relay = (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    request.pipe(http.request(server.url + request.url, { method, headers }, relay).on('error', () => {}));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => proxy.close().closeAllConnections());
  return ['--url', `http://127.0.0.1:${proxy.address().port}`];
}

test('blocked reports keep no program from starting, restarting or ending, but an outage gives no turn', async () => {
  const { keyward, server } = await aimed({ A: 'a1' });
  const refusing = await through(server, (isReport, response) => isReport && response.writeHead(403).end('No.'));
  const swallowing = await through(server, (isReport) => isReport);
  let outage = 'not yet';
  const failing = await through(server, (isReport, response) => {
    if (isReport && outage === 'at the next report') outage = 'now';
    return outage === 'now' && response.writeHead(502).end();
  });
  for (const url of [refusing, swallowing])
    expect(await keyward.run(['run', 'app', ...url, '--', 'sh', '-c', 'sleep 0.2; exit 7'])).toMatchObject({
      status: 7,
      stderr: '',
    });

  const [waiting, ...blocked] = [failing, refusing, swallowing].map((url) =>
    keyward.spawn(['run', 'app', '--watch', ...url, ...node(SHOWING)]),
  );
  for (const command of [waiting, ...blocked]) await command.waitFor(/started a1/);
  await expect.poll(() => instancesOn(server)).toHaveLength(1);
  outage = 'at the next report';
  await set(server, 'a2');
  for (const command of blocked) await command.waitFor(/started a2/);
  expect(waiting.stdout).not.toContain('started a2');
  outage = 'over';
  await waiting.waitFor(/started a2/);
});
