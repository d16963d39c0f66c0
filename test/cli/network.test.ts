import http from 'node:http';
import https from 'node:https';
import { expect, test } from 'vitest';
import { aimed } from '@/test/support/keyward';
import { behindTls, freePort, join, listen, pemsOf, serve } from '@/test/support/network';

/** Keyward behind TLS, with a certificate for these names. */
async function secured(names) {
  const { keyward, server } = await aimed({ A: 'one' });
  const { files, port } = await behindTls(server, names);
  const get = (env, host = 'localhost') =>
    keyward.run(['secrets', 'get', 'app', 'A', '--url', `https://${host}:${port}`], {
      env: { NODE_EXTRA_CA_CERTS: files.cert, ...env },
    });
  return { files, port, get };
}

/** It tunnels to the one port, whatever it is asked for. */
async function proxyTo(port, server = http.createServer()) {
  const asked = [];
  server.on('connect', ({ url, headers }, socket) => {
    asked.push(url);
    if (headers['proxy-authorization'] !== `Basic ${btoa('me:hunter2@')}`) return socket.end('HTTP/1.1 407 No\r\n\r\n');
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    join(socket, port);
  });
  return { asked, address: `127.0.0.1:${await listen(server)}` };
}

test('a certificate that is not trusted, or is for another name, gets its own message', async () => {
  const { get } = await secured('DNS:localhost');
  expect(await get({ NODE_EXTRA_CA_CERTS: undefined })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^The certificate of .* is not trusted.*NODE_EXTRA_CA_CERTS/),
  });
  expect((await get({}, '127.0.0.1')).stderr).toContain('is for another name');
  expect((await get()).stdout).toBe('one');
});

test('HTTPS_PROXY is used unless NO_PROXY names the server, and the server’s certificate is still checked', async () => {
  const { files, port, get } = await secured();
  const { asked, address } = await proxyTo(port);
  const HTTPS_PROXY = `http://me:hunter2%40@${address}`;
  expect([(await get({ HTTPS_PROXY, NO_PROXY: 'localhost' })).stdout, asked]).toEqual(['one', []]);
  expect([(await get({ HTTPS_PROXY })).stdout, asked]).toEqual(['one', [`localhost:${port}`]]);
  expect((await get({ HTTPS_PROXY }, '127.0.0.1')).stdout).toBe('one');
  expect((await get({ HTTPS_PROXY }, 'other.localhost')).stderr).toContain('is for another name');
  expect((await get({ HTTPS_PROXY, NODE_EXTRA_CA_CERTS: undefined })).stderr).toContain('is not trusted');

  const overTls = await proxyTo(port, https.createServer(pemsOf(files)));
  expect((await get({ https_proxy: `https://me:hunter2%40@${overTls.address}` })).stdout).toBe('one');

  for (const [proxy, message] of [
    [address, /answered 407.*password/],
    [`127.0.0.1:${await freePort()}`, /Cannot reach the proxy/],
  ]) {
    const { status, stderr } = await get({ HTTPS_PROXY: `http://me:hunter2@${proxy}` });
    expect([status, stderr, stderr.includes('hunter2')]).toEqual([1, expect.stringMatching(message), false]);
  }
});

test('an export that is cut short prints nothing', async () => {
  const { keyward } = await aimed();
  const port = await serve((_request, response) => {
    response.writeHead(200, { 'Content-Length': 100 }).write('A=on', () => response.destroy());
  });
  const command = ['secrets', 'export', 'app', '--format', 'env', '--url', `http://127.0.0.1:${port}`];
  expect(await keyward.run(command)).toMatchObject({ status: 1, stdout: '' });
});
