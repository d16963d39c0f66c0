import fs from 'node:fs';
import net from 'node:net';
import { expect, test } from 'vitest';
import { afterTest } from '@/test/support/clean-up';
import { Keyward, node } from '@/test/support/keyward';
import { join, listen } from '@/test/support/network';
import { connect, hasRedisServer, sourceServer } from '@/test/support/source-servers';

const PATH = '/clients/app/sources/db';
const PROGRAM = `console.log('started', process.env.DB_USER, process.env.DB_PASSWORD); setInterval(() => {}, 1000);`;

/** Each puts an installation back as it was, and returns a function that gives the copy. */
const WAYS = {
  'keyward restore': async (keyward) => {
    await keyward.ok(['backup', 'old.backup']);
    const restored = new Keyward(undefined, { '.enckey': keyward.read('.enckey') });
    await restored.ok(['restore', `${keyward.home}/old.backup`, '--resume']);
    return Object.assign(restored, { adminKey: keyward.adminKey });
  },
  'a copy of its files': (keyward) => {
    const restored = new Keyward();
    fs.cpSync(keyward.dataDir, restored.dataDir, { recursive: true });
    return Object.assign(restored, { adminKey: keyward.adminKey });
  },
};

test.runIf(hasRedisServer()).each(Object.keys(WAYS))(
  'after %s, a program that watches keeps its password, and the next rotation spares the account that it is on',
  async (way) => {
    const [database, keyward] = [await sourceServer('Redis'), new Keyward()];
    let server = await keyward.start();
    await server.fill({ OTHER: 'x' }, 'app');
    await server.ok('POST', '/clients', { name: 'web' });
    await server.ok('PATCH', '/clients/web', { includes: ['app'] });
    const { key } = await server.issue({ client: 'web' });
    await server.ok('POST', '/clients/app/sources', database.body);
    await server.ok('POST', `${PATH}/rotate`, {});
    await server.stop();
    const restored = await WAYS[way](keyward);

    server = await keyward.start();
    await server.ok('POST', `${PATH}/rotate`, { leaked: true });
    keyward.aimAt(server, key);
    const running = keyward.spawn(['run', 'web', '--watch', ...node(PROGRAM)]);
    afterTest(() => running.stop());
    const starts = () =>
      [...running.stdout.matchAll(/^started (\S+) (\S+)$/gm)].map(([, DB_USER, DB_PASSWORD]) => ({
        DB_USER,
        DB_PASSWORD,
      }));
    await expect.poll(starts).toHaveLength(1);
    const [inUse] = starts();
    await connect(database.url, inUse.DB_USER, inUse.DB_PASSWORD);
    await server.stop();

    server = await restored.start(['--port', new URL(server.url).port]);
    await running.waitFor(/Changes are held back/);
    expect([starts(), await server.ok('GET', PATH)]).toMatchObject([
      [inUse],
      { heldBack: true, loginProblem: expect.stringContaining('WRONGPASS') },
    ]);

    expect(await server.ok('POST', `${PATH}/rotate`, {})).toMatchObject({ ok: true });
    await expect.poll(starts).toMatchObject([{ DB_USER: 'app_b' }, { DB_USER: 'app_a' }]);
    expect([await database.logsIn(inUse), await database.logsIn(starts()[1])]).toEqual([true, true]);
    expect(await server.ok('GET', PATH)).toMatchObject({ state: 'waiting', old: { user: 'app_b', sessions: 1 } });
  },
);

test.runIf(hasRedisServer())('a paused copy never connects to a source, whatever is due or asked of it', async () => {
  const [database, keyward] = [await sourceServer('Redis'), new Keyward()];
  const adminUrl = new URL(database.body.adminUrl);
  const real = adminUrl.port;
  let connections = 0;
  adminUrl.port = await listen(net.createServer((socket) => join(socket, real)).on('connection', () => connections++));
  let server = await keyward.start();
  await server.fill({ OTHER: 'x' });
  await server.ok('POST', '/clients/app/sources', { ...database.body, adminUrl: adminUrl.href });
  await server.ok('POST', `${PATH}/rotate`, {});
  await server.ok('POST', `${PATH}/rotate`, {});
  await keyward.ok(['backup', 'old.backup']);
  await server.stop();

  const copy = keyward.emptyLike();
  await copy.ok(['restore', `${keyward.home}/old.backup`]);
  connections = 0;
  server = await copy.start();
  expect(await server.ok('GET', PATH)).toMatchObject({ state: 'waiting', old: { sessions: null } });
  for (const [step, body] of [
    ['rotate', {}],
    ['rotate', { dryRun: true }],
    ['retire', { force: true }],
    ['rollback'],
    ['prepare', { like: 'owner' }],
  ])
    expect((await server.api('POST', `${PATH}/${step}`, body)).body.error.code, step).toBe('paused');
  const watching = { authorization: `Bearer ${server.adminKey}`, 'if-none-match': '"of the original"' };
  expect((await fetch(`${server.url}/api/v1/clients/app/export`, { headers: watching })).status).toBe(503);
  expect([Object.keys(await server.secrets()).length, connections]).toEqual([3, 0]);

  await server.ok('POST', '/resume');
  await expect.poll(() => server.ok('GET', PATH)).toMatchObject({ heldBack: false });
  expect(connections).toBeGreaterThan(0);
});
