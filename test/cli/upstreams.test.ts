// @module-tag quick
import { expect, test } from 'vitest';
import { aimed } from '@/test/support/keyward';
import { CREDENTIAL, newProvider } from '@/test/support/provider';

test('an upstream is created, given to a key, changed and deleted from the command line', async () => {
  const [{ keyward, server }, provider] = await Promise.all([aimed({ TOKEN: CREDENTIAL }), newProvider()]);
  const run = async (line) => (await keyward.ok(line.split(' '))).stdout;
  await run(`upstreams create claude --preset anthropic --base-url ${provider.url} --client app --secret TOKEN`);
  const { id, key, monthlyTokens } = JSON.parse(
    await run('keys issue --label Agent --upstreams claude --monthly-tokens 5000000000 --json'),
  );
  expect(monthlyTokens).toBe(5e9);
  const call = async () =>
    (
      await fetch(`${server.url}/gateway/claude/v1/messages`, {
        method: 'POST',
        headers: { 'x-api-key': key },
        body: '{"model":"small"}',
      })
    ).status;
  expect(await call()).toBe(200);
  expect(await run(`keys tokens ${id}`)).toMatch(/claude +small +11 +7/);
  await run('upstreams update claude --paths /a,/b');
  expect(await call()).toBe(403);
  expect(JSON.parse(await run('upstreams list --json')).items).toMatchObject([
    { header: 'x-api-key', paths: ['/a', '/b'] },
  ]);
  await run('upstreams delete claude');
  expect((await keyward.run(['upstreams', 'delete', 'claude'])).stderr).toContain('There is no upstream named claude.');
});
