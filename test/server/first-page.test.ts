// @module-tag quick
import { expect, test } from 'vitest';
import { temporaryFile } from '@/test/support/clean-up';
import { Keyward } from '@/test/support/keyward';

/** A server that runs this code on each SIGUSR2. */
async function withHook(code) {
  const keyward = new Keyward();
  const hook = temporaryFile(`process.on('SIGUSR2', () => { ${code} });`, 'hook.cjs');
  keyward.env.NODE_OPTIONS = `--require ${JSON.stringify(hook)}`;
  return keyward.start();
}

test('Next is not loaded until a page is asked for, and requests that come together all get theirs', async () => {
  const server = await withHook(`const files = Object.keys(require.cache).filter((file) => file.includes('/next/'));
    process.stdout.write('next ' + (files.length > 0 ? 'loaded' : 'absent') + '\\n');`);
  await server.fill({ A: 'one' });
  for (const path of ['/healthz', '/readyz', '/cli/keyward.mjs'])
    expect((await fetch(server.url + path)).ok).toBe(true);
  server.child.kill('SIGUSR2');
  expect((await server.waitFor(/next (\w+)\n/))[1]).toBe('absent');

  const pages = await Promise.all([1, 2, 3].map(async () => (await fetch(`${server.url}/setup`)).text()));
  expect(pages.map((page) => page.includes('Create the first user'))).toEqual([true, true, true]);
  server.child.kill('SIGUSR2');
  expect((await server.waitFor(/absent\n[^]*next (\w+)\n/))[1]).toBe('loaded');
});

test.each(['throw', 'Promise.reject'])('a stray error by %s is logged, and the server goes on', async (how) => {
  const server = await withHook(`${how}(new TypeError('stray'));`);
  server.child.kill('SIGUSR2');
  await server.waitFor(/"msg":"An error was not handled."/);
  expect((await server.verify(server.adminKey)).status).toBe(200);
});
