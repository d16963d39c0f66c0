import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { sealCopy } from '@/lib/pure/crypto/fallback-copy';
import { aimed, node } from '@/test/support/keyward';
import { serve } from '@/test/support/network';

const VALUE = 'the value of A';
const HOUR = 3_600_000;

/** A copy has been made. */
async function start() {
  const { keyward, server } = await aimed({ A: VALUE });
  const issued = await server.issue({ client: 'app' });
  keyward.aimAt(server, issued.key);
  const file = path.join(keyward.home, 'state', 'copy');
  const run = (...flags) =>
    keyward.run(['run', 'app', '--fallback', file, ...flags, ...node('console.log(process.env.A)')]);
  expect(await run()).toMatchObject({ status: 0, stdout: `${VALUE}\n`, stderr: '' });
  return { keyward, server, file, run, ...issued };
}

const answering = async (status, body, headers) => [
  '--url',
  `http://127.0.0.1:${await serve((_, response) => response.writeHead(status, headers).end(body))}`,
];
const failure = (pattern) => ({ status: 1, stdout: '', stderr: expect.stringMatching(pattern) });

test(
  'the copy is private and encrypted, and starts the program while the server is down',
  { tags: 'quick' },
  async () => {
    const { keyward, server, file, run } = await start();
    expect(fs.statSync(file).mode & 0o777).toBe(0o600);
    expect(fs.readFileSync(file, 'utf8')).not.toContain(VALUE);
    await server.ok('PUT', '/clients/app/secrets/A', { value: 'newer' });
    expect((await run()).stdout).toBe('newer\n');
    const { key: another } = await server.issue({ client: 'app' });
    await server.stop();
    expect(await run()).toMatchObject({
      status: 0,
      stdout: 'newer\n',
      stderr: expect.stringContaining('under a minute old'),
    });
    keyward.aimAt(server, another);
    expect(await run()).toMatchObject(failure(/made with another key/));
  },
);

test('any answer that is not Keyward’s is an outage, and so is a 429 that lasts', async () => {
  const { file, run } = await start();
  const copy = fs.readFileSync(file);
  const answers = [
    ...[500, 502, 503, 400, 302, 401, 403, 404, 204].map((status) => [status, '404 page not found']),
    [404, '{"error":{"code":"not_found","message":"No such deployment."}}'],
    [200, '<html>Sign in</html>'],
    [200, '{"status":"ok"}'],
    [429, '', { 'retry-after': '60' }],
  ];
  for (const answer of answers)
    expect([(await run(...(await answering(...answer)))).stdout, fs.readFileSync(file)], `${answer}`).toEqual([
      `${VALUE}\n`,
      copy,
    ]);
});

test('Keyward’s own refusal of a client deletes the copy', async () => {
  const { keyward, server, file, run } = await start();
  keyward.aimAt(server, (await server.issue()).key);
  expect(await run()).toMatchObject(failure(/./));
  expect(fs.existsSync(file)).toBe(false);
});

test('revoking the key deletes the copy at the next start', async () => {
  const { server, file, run, id } = await start();
  await server.ok('POST', `/keys/${id}/revoke`);
  expect(await run()).toMatchObject(failure(/revoked/));
  expect(fs.existsSync(file)).toBe(false);
});

test('a copy lasts 72 hours unless told otherwise, and using it makes it no younger', async () => {
  const { server, file, run, key } = await start();
  await server.stop();
  const age = (hours) =>
    fs.writeFileSync(
      file,
      sealCopy(key, 'app', JSON.stringify({ savedAt: Date.now() - hours * HOUR, secrets: { A: 'old' } })),
    );
  age(71);
  for (let times = 0; times < 2; times++)
    expect(await run()).toMatchObject({ stdout: 'old\n', stderr: expect.stringContaining('71 hours old') });
  expect(await run('--fallback-hours', '24')).toMatchObject(failure(/lasts 24 hours/));
  age(73);
  expect(await run()).toMatchObject(failure(/73 hours old, and lasts 72 hours/));
  age(-1);
  expect(await run()).toMatchObject(failure(/in the future/));
});

test('another file is never replaced, and a copy that cannot be written stops no program', async () => {
  const { keyward, file, run } = await start();
  fs.writeFileSync(file, 'A=precious');
  expect(await run()).toMatchObject({ status: 2, stderr: expect.stringContaining('is no fallback copy') });
  expect(fs.readFileSync(file, 'utf8')).toBe('A=precious');
  expect(await keyward.run(['run', 'app', '--fallback', path.join(file, 'below'), '--', 'true'])).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^Warning: Cannot write/),
  });
});

test('a program that started from the copy gets the new values when the server is back', async () => {
  const { keyward, server, file } = await start();
  await server.ok('PUT', '/clients/app/secrets/A', { value: 'newer' });
  await server.stop();
  const program = node('console.log(process.env.A); process.stdin.resume()');
  const command = keyward.spawn(['run', 'app', '--watch', '--fallback', file, ...program]);
  await command.waitFor(new RegExp(VALUE));
  await keyward.start(['--port', new URL(server.url).port]);
  await command.waitFor(/newer/);
  expect((await command.stop()).stdout).toBe(`${VALUE}\nnewer\n`);
});
