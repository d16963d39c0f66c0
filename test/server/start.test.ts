import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { expect, test } from 'vitest';
import { Keyward } from '@/test/support/keyward';
import { serve } from '@/test/support/network';
import { hasProgram, PYTHON } from '@/test/support/tools';

const modeOf = (file) => (fs.statSync(file).mode & 0o777).toString(8);

test(
  'a first start makes private files, prints no key, and the next refuses while the admin key lies there',
  { tags: 'quick' },
  async () => {
    const keyward = new Keyward();
    const server = await keyward.start([], { keepKeyFile: true });
    await server.backedUp();
    expect(new Set(Object.keys(keyward.files()).map((name) => modeOf(keyward.file(name))))).toEqual(new Set(['600']));
    expect([keyward.dataDir, keyward.file('backups')].map(modeOf)).toEqual(['700', '700']);
    expect(`${keyward.read('.enckey')} ${keyward.read('.dbkey')} ${keyward.read('admin.key.txt')}`).toMatch(
      /^[0-9a-f]{64} [0-9a-f]{64} sk-cap-[A-Z2-7]{52}\n$/,
    );
    const { fingerprint } = (await server.ok('GET', '/keys')).items[0];
    const { status, output } = await server.stop();
    const lines = output
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(lines).toContainEqual(expect.objectContaining({ fingerprint, file: keyward.file('admin.key.txt') }));
    expect(lines).toContainEqual(
      expect.objectContaining({ route: '/api/v1/keys', status: 200, requestId: expect.any(String) }),
    );
    expect([status, output.includes(keyward.adminKey)]).toEqual([0, false]);

    expect(await keyward.refusedStart()).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('admin.key.txt still exists'),
    });
    fs.rmSync(keyward.file('admin.key.txt'));
    expect((await (await keyward.start()).ok('GET', '/keys')).items).toHaveLength(1);
  },
);

test.runIf(hasProgram(PYTHON))(
  'on a terminal the admin key is printed once, by a first start and by recovery',
  async () => {
    const keyward = new Keyward();
    const server = keyward.onTerminal(['start', '--port', '0']);
    await server.waitFor(/is running at/);
    expect(server.output.match(/sk-cap-\w+/g)).toEqual([keyward.read('admin.key.txt').trim()]);
    const { output } = await keyward.onTerminal(['admin', 'recover']).ended;
    expect(output.match(/sk-cap-\w+/g)).toEqual([keyward.read('admin.key.txt').trim()]);
    server.child.stdin.write('\x03');
    expect((await server.ended).status).toBe(0);
  },
);

test('with no variable set, the data goes to its usual place', async () => {
  const keyward = new Keyward();
  await keyward.start([], { env: { KEYWARD_DATA_DIR: undefined } });
  const usual = process.platform === 'darwin' ? 'Library/Application Support/keyward' : '.local/share/keyward';
  expect(fs.readdirSync(path.join(keyward.home, usual))).toContain('keyward.db');
});

test('a key file that is missing, empty or wrong refuses the start by name and changes nothing', async () => {
  const original = await new Keyward().holding({ A: 'one' });
  for (const name of ['.enckey', '.dbkey']) {
    for (const content of [undefined, '', 'ab'.repeat(32)]) {
      const keyward = original.copy();
      if (content === undefined) fs.rmSync(keyward.file(name));
      else keyward.write(name, content);
      const before = keyward.files();
      expect(await keyward.refusedStart()).toMatchObject({
        status: 1,
        stderr: expect.stringContaining(keyward.file(name)),
      });
      expect(keyward.files()).toEqual(before);
    }
  }
});

test('two first starts at once end with one set of keys', async () => {
  const keyward = new Keyward();
  const results = await Promise.all([keyward.refusedStart(), keyward.refusedStart()]);
  expect(results.filter(({ output }) => output.includes('"fingerprint"'))).toHaveLength(1);
  keyward.adminKey = keyward.read('admin.key.txt').trim();
  fs.rmSync(keyward.file('admin.key.txt'));
  expect((await (await keyward.start()).ok('GET', '/keys')).items).toHaveLength(1);
});

test('a port in use gets a clear error, and nothing is created', async () => {
  const keyward = new Keyward();
  const port = await serve(() => {});
  expect(await keyward.run(['start', '--port', String(port)])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^Port \d+ .* in use.*--port\.\n$/),
  });
  expect(fs.existsSync(keyward.dataDir)).toBe(false);
});

test('SIGTERM finishes a request in flight and closes the database', async () => {
  const keyward = new Keyward();
  const server = await keyward.start();
  await server.fill({});
  const request = http.request(`${server.url}/api/v1/clients/app/secrets/A`, {
    method: 'PUT',
    headers: { 'x-api-key': server.adminKey, expect: '100-continue' },
  });
  await once(request, 'continue');
  const stopped = server.stop();
  await server.waitFor(/Stopping/);
  const [response] = await once(request.end('{"value": "late"}'), 'response');
  expect([response.resume().statusCode, (await stopped).status, keyward.has('keyward.db-wal')]).toEqual([
    200,
    0,
    false,
  ]);
  expect(await keyward.secrets()).toEqual({ A: 'late' });
});

test('without trustProxy, forwarded headers are ignored, and no redirect leads to the listening address', async () => {
  const server = await new Keyward().start(['--host', '0.0.0.0']);
  const forged = {
    'x-forwarded-for': '192.0.2.9',
    'x-forwarded-host': 'elsewhere.example',
    'x-forwarded-proto': 'https',
  };
  const { headers } = await fetch(server.url, { headers: forged, redirect: 'manual' });
  expect([headers.get('location'), headers.get('strict-transport-security')]).toEqual(['/setup', null]);
  await fetch(`${server.url}/api/v1/verify`, { headers: forged });
  expect((await server.ok('GET', '/audit?outcome=refused')).items[0].ip).toBe('127.0.0.1');
  expect(server.output).not.toContain('0.0.0.0');
});
