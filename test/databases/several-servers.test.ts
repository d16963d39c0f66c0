import fs from 'node:fs';
import { expect, test } from 'vitest';
import { askForCode, DashboardUser } from '@/test/support/dashboard';
import { trusting } from '@/test/support/issuer';
import { dialect, newDatabaseUrl } from '@/test/support/databases';
import { Keyward } from '@/test/support/keyward';
import { breakableLink } from '@/test/support/network';
import { manySecrets } from '@/test/support/store';

const KEY = { '.enckey': 'ab'.repeat(32) };

/** On a database server each has its own data directory, and they start at the same moment. */
async function twoServers() {
  const url = await newDatabaseUrl();
  if (!url) {
    const keyward = new Keyward();
    return [await keyward.start(), await keyward.start()];
  }
  const servers = await Promise.all([1, 2].map(() => new Keyward({ database: { url } }, KEY).start()));
  const adminKey = servers[0].adminKey ?? servers[1].adminKey;
  return servers.map((server) => Object.assign(server, { adminKey }));
}

test('two servers are equal: one admin key, no stale key or value, one chain, and one finishes the other’s rotation', async () => {
  const [one, two] = await twoServers();
  expect((await two.ok('GET', '/keys')).items).toHaveLength(1);

  const { key, id } = await one.issue();
  expect((await two.verify(key)).status).toBe(200);
  await one.ok('POST', `/keys/${id}/revoke`);
  expect((await two.verify(key)).status).toBe(401);

  const secrets = manySecrets(4000);
  await one.fill(secrets);
  await Promise.all(
    Array.from({ length: 30 }, (_, index) =>
      [one, two][index % 2].ok('PUT', `/clients/app/secrets/S${index}`, { value: (secrets[`S${index}`] = 'new') }),
    ),
  );
  expect(await two.secrets()).toEqual(secrets);

  const rotation = await one.ok('POST', '/rotations', {});
  await expect.poll(async () => (await two.ok('GET', `/rotations/${rotation.id}`)).processed).toBeGreaterThan(0);
  await one.stop('SIGKILL');
  expect(await two.ok('GET', '/clients/app/secrets/S3999')).toMatchObject({ value: 'value 3999', keyVersion: 2 });
  expect(await two.finished(rotation)).toMatchObject({ state: 'done', verified: 4030 });
  expect(await two.secrets()).toEqual(secrets);
  expect((await two.ok('GET', '/audit/verify')).ok).toBe(true);
});

test.runIf(dialect !== 'sqlite')('a server with the wrong master key, or with none, refuses to start', async () => {
  const config = { database: { url: await newDatabaseUrl() } };
  await new Keyward(config, KEY).start();
  const [wrong, none] = [new Keyward(config, { '.enckey': 'cd'.repeat(32) }), new Keyward(config)];
  expect(await wrong.refusedStart()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('does not open the keyring'),
  });
  expect(await none.refusedStart()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('master key is missing'),
  });
  expect(fs.readdirSync(none.dataDir)).toEqual(['keyward.json']);
});

test.runIf(dialect !== 'sqlite').each(['cut', 'silence'])(
  'when the database goes away (%s), requests get 503 and the server recovers by itself',
  async (how) => {
    const link = await breakableLink(await newDatabaseUrl());
    const server = await new Keyward({ database: { url: link.url } }).start();
    await server.fill({ A: 'one' });
    const statuses = () =>
      Promise.all(
        ['/healthz', '/readyz', '/api/v1/clients/app/secrets/A', '/setup'].map(
          async (path) => (await fetch(server.url + path, { headers: { 'x-api-key': server.adminKey } })).status,
        ),
      );
    link[how]();
    expect(await statuses()).toEqual([200, 503, 503, 503]);
    await link.mend();
    await expect.poll(statuses, { interval: 300 }).toEqual([200, 200, 200, 200]);
  },
);

test.runIf(dialect !== 'sqlite')('a connection error never prints the password', async () => {
  const link = await breakableLink(await newDatabaseUrl());
  const good = Object.assign(new URL(link.url), { username: 'no_such_user', password: 'hunter2' }).href;
  const refused = async (url) =>
    expect(await new Keyward({ database: { url } }).refusedStart()).toMatchObject({
      status: 1,
      output: expect.stringMatching(/^(?![^]*hunter2).*database\.url/),
    });
  await refused(good);
  await refused(good.replace('hunter2', 'hunter2#/?'));
  link.cut();
  await refused(good);
});

test('a login at one server holds at the other, gives one key however both are asked, and ends at both', async () => {
  const servers = await twoServers();
  const [one, two] = servers;
  await one.fill({ A: 'one' });
  const statuses = (key) =>
    Promise.all(servers.map(async (server) => (await server.api('GET', '/clients/app/export', undefined, key)).status));
  const { issuer, trust } = await trusting(one);
  const { key } = await two.ok('POST', '/login', { trust: 'deploy', jwt: await issuer.token() }, '');
  expect(await statuses(key)).toEqual([200, 200]);
  await one.ok('DELETE', `/trusts/${trust.id}`);
  expect(await statuses(key)).toEqual([401, 401]);

  const user = await one.ok('POST', '/users', { email: 'admin@example.com', name: 'Admin', role: 'admin' });
  const { code, poll } = await askForCode(one.url);
  await (await new DashboardUser(two.url).join(user)).call('answerLoginAction', { code, approved: true });
  const answers = await Promise.all([...servers, ...servers].map(({ url }) => poll(url)));
  const keys = answers.flatMap((answer) => answer.access_token ?? []);
  expect([keys.length, await statuses(keys[0])]).toEqual([1, [200, 200]]);
});
