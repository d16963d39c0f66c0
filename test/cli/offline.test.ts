import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFile } from '@/test/support/clean-up';
import { laptopOf } from '@/test/support/developer';
import { aimed, node } from '@/test/support/keyward';
import { serve } from '@/test/support/network';

const SHOW = node('console.log(process.env.A)');

/** Requests pass a line that can be held. A run has made the copy. */
async function start(fallback = true) {
  const { server } = await aimed({ A: 'shared value' });
  const line = { held: undefined, requests: 0 };
  const port = await serve(async (request, response) => {
    line.requests++;
    await line.held;
    const { method, headers } = request;
    const onward = http.request(server.url + request.url, { method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    request.pipe(onward.on('error', () => response.destroy()));
  });
  const laptop = await laptopOf(server, { url: `http://127.0.0.1:${port}`, project: { fallback } });
  await server.ok('PUT', '/clients/app/personal/A', { value: 'my value' }, laptop.key);
  expect((await laptop.ok(['run', ...SHOW])).stdout).toBe('my value\n');
  const cache = path.join(laptop.home, '.cache/keyward');
  const copies = () =>
    fs
      .readdirSync(cache, { recursive: true })
      .filter((name) => name.endsWith('.copy'))
      .map((name) => path.join(cache, name));
  return { server, laptop, line, copies };
}

test('with fallback in the project file a run works offline, until logout', { tags: 'quick' }, async () => {
  const { server, laptop, copies } = await start();
  expect(copies().map((file) => [fs.statSync(file).mode & 0o777, /value/.test(fs.readFileSync(file))])).toEqual([
    [0o600, false],
  ]);
  await server.stop();
  expect(await laptop.ok(['run', ...SHOW])).toMatchObject({
    stdout: 'my value\n',
    stderr: expect.stringMatching(/Using the offline copy, which is under a minute old[^]*personal values of A/),
  });
  for (const flag of ['--no-personal', '--no-fallback'])
    expect(await laptop.run(['run', flag, ...SHOW])).toMatchObject({ status: 1, stdout: '' });
  await laptop.ok(['logout', '--url', 'https://other.example.com']);
  expect(copies()).toHaveLength(1);
  expect((await laptop.ok(['logout'])).stderr).toContain('Removed 1 offline copy.');
  expect(copies()).toEqual([]);
});

test('a silent server is not waited for, and its late answer still renews the copy', async () => {
  const { server, laptop, line } = await start();
  await server.ok('PUT', '/clients/app/personal/A', { value: 'newer' }, laptop.key);
  let release;
  line.held = new Promise((resolve) => (release = resolve));
  const command = laptop.spawn(['run', ...node('console.log(process.env.A); process.stdin.resume()')]);
  await command.waitFor(/my value/);
  // Had the fetch been waited out, there would be none left to answer.
  release();
  await command.waitFor(/has newer values/);
  await command.stop();
  const before = line.requests;
  expect((await laptop.ok(['run', '--offline', ...SHOW])).stdout).toBe('newer\n');
  expect(line.requests).toBe(before);
});

test('another client leaves no copy, a lent key’s refusal deletes none, and the end of the login does', async () => {
  const { server, laptop, copies } = await start(24);
  await server.fill({ A: 'live' }, 'prod');
  await server.ok('POST', '/grants', { subject: 'user:dev@example.com', level: 'read', client: 'prod' });
  await laptop.ok(['run', 'prod', ...SHOW]);
  expect((await laptop.run(['run', 'prod', '--offline', ...SHOW])).status).toBe(2);
  const lent = temporaryFile((await laptop.ok(['lend'])).stdout);
  expect(await laptop.run(['run', '--key-file', lent, ...SHOW])).toMatchObject({ status: 1, stdout: '' });
  expect(await laptop.run(['run', '--key-file', lent, '--offline', ...SHOW])).toMatchObject({ status: 1, stdout: '' });
  expect(copies()).toHaveLength(1);
  await server.ok('PATCH', `/users/${laptop.user.id}`, { disabled: true });
  expect(await laptop.run(['run', ...SHOW])).toMatchObject({ status: 1, stdout: '' });
  expect(copies()).toEqual([]);
});
