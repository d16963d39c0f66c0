// @module-tag quick
import { once } from 'node:events';
import fs from 'node:fs';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { Keyward } from '@/test/support/keyward';
import { pemsOf, selfSignedCertificate } from '@/test/support/network';

const CONFIG = { tls: { certFile: 'site.crt', keyFile: 'site.key' } };

async function serving() {
  const first = pemsOf(await selfSignedCertificate());
  const keyward = new Keyward(CONFIG, { 'site.crt': first.cert, 'site.key': first.key });
  const server = await keyward.start();
  async function ask({ cert: ca }, path, { body, ...options } = {}) {
    const headers = { authorization: `Bearer ${server.adminKey}` };
    const request = https.request(server.url + path, { ca, headers, agent: false, ...options }).end(body);
    const [response] = await once(request, 'response');
    return { status: response.statusCode, headers: response.headers, text: await text(response) };
  }
  return { keyward, server, first, ask };
}

test('it serves HTTPS, and its links, its headers and Vault’s LIST follow', async () => {
  const { server, first, ask } = await serving();
  expect(server.url).toMatch(/^https:/);
  const body = JSON.stringify({ email: 'new@example.com', name: 'New', role: 'member' });
  expect((await ask(first, '/api/v1/users', { method: 'POST', body })).text).toContain(`"${server.url}/invite`);
  expect((await ask(first, '/setup')).headers).toHaveProperty('strict-transport-security');
  await ask(first, '/api/v1/clients', { method: 'POST', body: '{"name": "app"}' });
  expect(await ask(first, '/v1/secret/metadata', { method: 'LIST' })).toMatchObject({
    status: 200,
    text: expect.stringContaining('app'),
  });
  await expect(fetch(`${server.url.replace('https', 'http')}/healthz`)).rejects.toThrow();
});

test('a renewed certificate is taken up with no restart, and half of a renewal changes nothing', async () => {
  const { keyward, server, first, ask } = await serving();
  const second = pemsOf(await selfSignedCertificate());
  const agent = new https.Agent({ keepAlive: true });
  await ask(first, '/healthz', { agent });
  keyward.write('site.crt', second.cert);
  await server.waitFor(/The certificate in use stays\. The key in .* is not that of/);
  expect((await ask(first, '/healthz')).status).toBe(200);

  fs.rmSync(keyward.file('site.key'));
  keyward.write('new.key', second.key);
  fs.symlinkSync('new.key', keyward.file('site.key'));
  await server.waitFor(/The renewed certificate is in use/);
  expect([(await ask(second, '/healthz')).status, (await ask(first, '/healthz', { agent })).status]).toEqual([
    200, 200,
  ]);
  await expect(ask(first, '/healthz')).rejects.toThrow('self-signed');
  expect(await server.stop()).toMatchObject({ status: 0, output: expect.not.stringContaining('PRIVATE KEY') });
});

test('settings that cannot serve HTTPS refuse the start before anything is made', async () => {
  const { cert, key } = pemsOf(await selfSignedCertificate());
  for (const [config, files, message] of [
    [{ tls: { certFile: 'site.crt' } }, {}, 'needs tls.keyFile too'],
    [CONFIG, { 'site.crt': cert }, 'site.key: it does not exist'],
    [CONFIG, { 'site.crt': key, 'site.key': cert }, 'tls.certFile must be a certificate'],
    [CONFIG, { 'site.crt': cert, 'site.key': cert }, 'tls.keyFile must be a private key'],
    [{ ...CONFIG, publicUrl: 'http://keyward.example.com' }, {}, 'must start with https://'],
  ]) {
    const keyward = new Keyward(config, files);
    expect(await keyward.refusedStart()).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
    expect(keyward.has('keyward.db')).toBe(false);
  }
});
