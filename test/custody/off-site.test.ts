import fs from 'node:fs';
import http from 'node:http';
import { expect, test } from 'vitest';
import { hasMoto, startS3 } from '@/test/support/aws';
import { Keyward } from '@/test/support/keyward';
import { breakableLink, serve } from '@/test/support/network';

async function backingUpTo(s3) {
  const keyward = new Keyward({ backup: { keep: 2, s3 } });
  const server = await keyward.start();
  await server.fill({ A: 'a' });
  return { keyward, server };
}

const offSite = async (server) => (await server.ok('GET', '/backups')).items.filter((item) => item.offSite);

test.runIf(hasMoto())(
  'backups go to the bucket, are pruned there, and restore on a machine that has nothing',
  async () => {
    const { settings, names, put } = await startS3('keyward/');
    await put('keyward-2001-01-01T000000.000Z-00000000.backup');
    const { keyward, server } = await backingUpTo(settings);
    const key = await server.issue();
    const first = await server.ok('POST', '/backups');
    expect(first).toMatchObject({ offSite: true, state: 'checked' });
    await server.ok('POST', `/keys/${key.id}/revoke`);
    await put(first.name.replace(/^keyward-\d{4}/, 'keyward-2002'));
    const { name } = await server.ok('POST', '/backups');
    expect(await names()).toEqual([expect.stringContaining('2001'), ...fs.readdirSync(keyward.file('backups'))]);
    expect(await names()).toHaveLength(3);
    await server.stop();
    expect(server.output).not.toContain(settings.secretAccessKey);

    const fresh = keyward.emptyLike();
    fs.rmSync(keyward.dataDir, { recursive: true });
    const place = 's3://acme/keyward';
    expect((await fresh.run(['restore', place])).stderr).toContain('keyward config set');
    for (const [field, value] of Object.entries(settings))
      await (field === 'secretAccessKey'
        ? fresh.ok(['config', 'set', `backup.s3.${field}`], { input: value })
        : fresh.ok(['config', 'set', `backup.s3.${field}`, value]));
    expect((await fresh.run(['drill', place])).stderr).toContain(`several installations. Name one, such as ${name}`);
    expect((await fresh.ok(['drill', `${place}/${name}`])).stdout).toContain('passed');
    await fresh.ok(['restore', `${place}/${name}`]);
    const restored = await fresh.start();
    expect([await restored.secrets(), (await restored.verify(key.key)).status]).toEqual([{ A: 'a' }, 401]);
    expect(JSON.parse(fresh.read('keyward.json')).backup.keep).toBe(2);
  },
);

test.runIf(hasMoto())('a restore of a file brings the bucket’s settings back, with the secret encrypted', async () => {
  const { settings } = await startS3();
  const { keyward, server } = await backingUpTo(settings);
  const { name } = await server.ok('POST', '/backups');
  await server.stop();
  const fresh = keyward.emptyLike();
  await fresh.ok(['restore', keyward.file(`backups/${name}`), '--resume']);
  expect(fresh.read('keyward.json')).not.toContain(settings.secretAccessKey);
  expect(await (await fresh.start()).ok('POST', '/backups')).toMatchObject({ offSite: true });
});

test.runIf(hasMoto())('a bucket that is away or refuses the key is shown, and gets what it missed', async () => {
  const { settings, names } = await startS3();
  const wrong = await backingUpTo({ ...settings, secretAccessKey: 'wrong' });
  expect((await wrong.server.ok('POST', '/backups')).warning).toMatch(/403, SignatureDoesNotMatch\. Check backup\.s3/);

  const link = await breakableLink(settings.endpoint);
  link.cut();
  const { server } = await backingUpTo({ ...settings, endpoint: new URL(link.url).origin });
  expect(await server.ok('POST', '/backups')).toMatchObject({
    offSite: false,
    warning: expect.stringContaining('ECONNREFUSED'),
  });
  const metrics = await fetch(`${server.url}/metrics`, { headers: { 'x-api-key': server.adminKey } });
  expect(await metrics.text()).toContain('keyward_backup_failed 1');
  await link.mend();
  expect(await server.ok('POST', '/backups')).not.toHaveProperty('warning');
  expect((await offSite(server)).map(({ name }) => name).reverse()).toEqual(await names());
  expect(await names()).toHaveLength(2);
});

test.runIf(hasMoto())('a copy that does not read back as it was written does not count, and is removed', async () => {
  const { settings, names } = await startS3();
  const port = await serve((request, response) => {
    const { method, headers, url } = request;
    const passed = http.request(settings.endpoint + url, { method, headers }, async (answer) => {
      const body = Buffer.concat(await answer.toArray());
      response.writeHead(answer.statusCode).end(method === 'GET' && url.endsWith('.backup') ? body.subarray(1) : body);
    });
    request.pipe(passed);
  });
  const { server } = await backingUpTo({ ...settings, endpoint: `http://127.0.0.1:${port}` });
  expect((await server.ok('POST', '/backups')).warning).toContain('gave back other bytes');
  expect([await offSite(server), await names()]).toEqual([[], []]);
});
