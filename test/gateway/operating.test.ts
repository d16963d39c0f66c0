import { once } from 'node:events';
import fs from 'node:fs';
import https from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { afterTest } from '@/test/support/clean-up';
import { hasServer, newDatabaseUrl } from '@/test/support/databases';
import { Keyward } from '@/test/support/keyward';
import { breakableLink, freePort, listening, recipe, selfSignedCertificate, startNginx } from '@/test/support/network';
import { event, newGateway, read, word } from '@/test/support/provider';
import { canMount, smallDisk } from '@/test/support/small-disk';
import { hasProgram } from '@/test/support/tools';

const CHAT = 'openai/chat/completions';
const ask = { model: 'small' };
const LAST = event(word('', { usage: { prompt_tokens: 11, completion_tokens: 7 } }));

test.runIf(hasServer('postgresql'))(
  'with the database away, new calls are refused, open ones finish, and another server learns their tokens',
  async () => {
    const url = await newDatabaseUrl('postgresql');
    const link = await breakableLink(url);
    const { keyward, provider, issue, begin, call, tokens } = await newGateway(
      new Keyward({ database: { url: link.url, timeoutSeconds: 3 } }),
    );
    const second = await new Keyward({ database: { url } }, { '.enckey': keyward.read('.enckey') }).start();
    const key = await issue({ monthlyTokens: 18 });
    provider.answer = (response) => response.flushHeaders();
    const stream = await begin(CHAT, ask, { key });

    link.silence();
    expect(await call(CHAT, ask, { key })).toMatchObject({ status: 503, headers: { 'x-should-retry': 'true' } });
    // Past a second look at the key, and past the time for which an idle connection is kept.
    await sleep(6500);
    provider.got[0].response.end(LAST);
    expect([(await read(stream)).text, provider.got.length]).toEqual([LAST, 1]);
    await link.mend();
    await expect.poll(() => tokens(key)).toMatchObject([{ input: 11, output: 7 }]);
    expect((await call(CHAT, ask, { key, at: second })).error.code).toBe('budget_spent');
  },
);

test.runIf(canMount())(
  'on a full disk a use that is not on record is refused, and so is a call that cannot be reserved',
  async () => {
    const keyward = new Keyward();
    const disk = smallDisk(keyward.dataDir);
    const { server, provider, issue, call, tokens } = await newGateway(keyward);
    const key = await issue({ monthlyTokens: 30 });
    await call(CHAT, ask, { key });
    disk.fill();
    // The log's file has room left inside it.
    await expect
      .poll(async () => (await server.api('PUT', '/clients/app/secrets/A', { value: 'x' })).status, { interval: 1 })
      .toBe(503);
    await expect
      .poll(async () => (await call('api/x', {}, { key: { key: server.adminKey } }), server.output), { interval: 1 })
      .toContain('could not be');
    expect([(await call(CHAT, ask)).status, provider.got.length]).toEqual([503, 1]);
    expect([(await call(CHAT, ask, { key })).status, provider.got.length]).toEqual([503, 1]);
    disk.mend();
    expect([(await call(CHAT, ask, { key })).status, await tokens(key)]).toMatchObject([
      200,
      [{ input: 22, output: 14 }],
    ]);
  },
);

test('an upstream over TLS gets the credential only with a certificate that is trusted, and keeps its connection', async () => {
  const [trusted, stranger] = await Promise.all([selfSignedCertificate('DNS:localhost'), selfSignedCertificate()]);
  const keyward = new Keyward();
  keyward.env.NODE_EXTRA_CA_CERTS = trusted.cert;
  const { server, call } = await newGateway(keyward);
  const reached = [];
  async function through({ cert, key }, host) {
    const upstream = https.createServer(
      { cert: fs.readFileSync(cert), key: fs.readFileSync(key) },
      ({ socket }, response) => {
        reached.push(socket);
        response.end(socket.servername);
      },
    );
    afterTest(() => upstream.close().closeAllConnections());
    await server.ok('PATCH', '/upstreams/api', { baseUrl: `https://${host}:${await listening(upstream)}` });
    return call('api/x', {});
  }
  expect((await through(stranger, 'localhost')).error.message).toContain('SELF_SIGNED');
  expect((await through(trusted, '127.0.0.1')).error.message).toContain('ALTNAME');
  expect([(await through(trusted, 'localhost')).text, (await call('api/x', {})).text]).toEqual([
    'localhost',
    'localhost',
  ]);
  expect([reached.length, new Set(reached).size]).toEqual([2, 1]);
});

test.runIf(hasProgram('nginx', '-v'))('the nginx recipe passes large bodies and streams', async () => {
  const [{ server, provider, usual }, port, { cert, key }] = await Promise.all([
    newGateway(),
    freePort(),
    selfSignedCertificate(),
  ]);
  const replacements = {
    443: `127.0.0.1:${port}`,
    8750: new URL(server.url).port,
    '/etc/ssl/keyward.crt': cert,
    '/etc/ssl/keyward.key': key,
  };
  await startNginx(port, recipe('nginx-tls.conf', replacements));
  provider.answer = (response) => response.write(LAST);
  const options = { method: 'POST', ca: fs.readFileSync(cert), headers: { 'x-api-key': usual.key }, agent: false };
  const request = https.request(`https://127.0.0.1:${port}/gateway/api/x`, options).end('x'.repeat(20e6));
  const [response] = await once(request, 'response');
  expect([String(await once(response, 'data')), provider.got[0].body.length]).toEqual([LAST, 20e6]);
  response.destroy();
  await once(provider.got[0].response, 'close');
});
