// @module-tag quick
import { expect, test } from 'vitest';
import { aimed } from '@/test/support/keyward';
import { newPlatform } from '@/test/support/platforms';

test('a sync is created, tried, turned on, mended and deleted from the command line', async () => {
  const [{ keyward, server }, platform] = await Promise.all([aimed({ A: 'one', B: 'two' }), newPlatform()]);
  const run = (line, input) => keyward.run(['syncs', ...line.split(' ')], { input });
  platform.set('B', 'pasted', 'prod');
  const create = `create app ci --kind github --target repository=Acme/Shop,environment=prod --base-url ${platform.url}`;
  expect((await run(create, `\ufeff${platform.token}\r\n`)).stdout).toContain('Nothing was sent');
  expect((await run('push app ci --dry-run')).stdout).toMatch(
    /1 added: A\n[^]*Left out: B\..*did not write[^]*Dry run/,
  );
  expect(await run('push app ci --overwrite B')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('1 changed: B'),
  });

  await server.ok('PUT', '/clients/app/secrets/A', { value: 'other' });
  await expect.poll(() => platform.values('prod')).toEqual({ A: 'other', B: 'two' });
  platform.token = 'renewed';
  expect(await run('push app ci')).toMatchObject({ status: 1, stdout: expect.stringContaining('may have expired') });
  const metrics = await fetch(`${server.url}/metrics`, { headers: { authorization: `Bearer ${server.adminKey}` } });
  expect(await metrics.text()).toContain('keyward_syncs_failing 1');
  await run('update app ci --token', 'renewed\n');
  await expect.poll(async () => (await run('list app')).stdout).toMatch(/ci +GitHub: acme\/shop \(prod\).* current/);
  expect((await run('show app ci')).stdout).toMatch(/A +current\nB +current/);

  expect(await run('delete app ci')).toMatchObject({ status: 2, stderr: expect.stringContaining('--remove-copies') });
  await run('delete app ci --remove-copies');
  expect(platform.values('prod')).toEqual({});
  expect(server.output).not.toMatch(/made-up|renewed/);
});
