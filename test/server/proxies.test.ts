import { expect, test } from 'vitest';
import { temporaryFile, temporaryFolder } from '@/test/support/clean-up';
import { Keyward } from '@/test/support/keyward';
import { freePort, recipe, serve, startNginx, untilOpen } from '@/test/support/network';
import { Process } from '@/test/support/process';
import { hasProgram } from '@/test/support/tools';

/** Keyward, a service that answers with the headers it got, and a port for what stands in front of it. */
async function surroundings() {
  const server = await new Keyward().start();
  const upstream = await serve((request, response) => response.end(JSON.stringify(request.headers)));
  return { server, upstream, port: await freePort() };
}

const PROXIES = {
  nginx: (port, ports) => startNginx(port, recipe('nginx-auth.conf', { ...ports, 8080: `127.0.0.1:${port}` })),
  caddy(port, ports) {
    const file = temporaryFile(
      `{\nadmin off\ndefault_bind 127.0.0.1\n}\n${recipe('Caddyfile', { ...ports, 8080: port })}`,
      'Caddyfile',
    );
    return untilOpen(
      port,
      new Process('caddy', ['run', '--config', file], { env: { PATH: process.env.PATH, HOME: temporaryFolder() } }),
    );
  },
};

for (const [name, start] of Object.entries(PROXIES)) {
  test.runIf(hasProgram(name))(
    `the ${name} recipe enforces keys, models and rates, and the caller can forge nothing`,
    async () => {
      const { server, upstream, port } = await surroundings();
      await start(port, { 8750: new URL(server.url).port, 9000: upstream });
      await server.fill({});
      const forged = { 'x-keyward-client': 'forged', 'x-keyward-tier': 'admin' };
      const ask = ({ key }, path) =>
        fetch(`http://127.0.0.1:${port}${path}`, {
          method: 'POST',
          body: '{}',
          headers: { authorization: `Bearer ${key}`, ...forged },
        });
      const [good, other, slow] = [
        await server.issue({ client: 'app', allowedModels: ['gpt-4*'] }),
        await server.issue({ allowedModels: ['small'] }),
        await server.issue({ rateLimitOverride: 1 }),
      ];

      const seen = await (await ask(good, '/gpt-4o/chat')).json();
      expect(seen).toMatchObject({
        'x-keyward-key-id': good.id,
        'x-keyward-client': 'app',
        'x-keyward-tier': 'client',
      });
      expect(seen.authorization).toBeUndefined();
      for (const path of ['/gpt-4o/chat?model=small', '/else?model=small'])
        expect((await ask(other, path)).status).toBe(403);
      expect((await ask({ key: 'wrong' }, '/')).status).toBe(401);

      expect((await (await ask(slow, '/')).json())['x-keyward-client'] ?? '').toBe('');
      const refused = await ask(slow, '/');
      expect([refused.status, refused.headers.get('retry-after')]).toEqual([429, expect.stringMatching(/^\d+$/)]);

      await server.stop();
      expect((await ask(good, '/gpt-4o/chat')).status).toBeGreaterThan(500);
    },
  );
}

test('the example gateway checks the model inside a JSON body', async () => {
  const { server, upstream, port } = await surroundings();
  await untilOpen(
    port,
    new Process(process.execPath, ['deploy/gateway.mjs', String(port), server.url, `http://127.0.0.1:${upstream}`]),
  );
  const { key, id } = await server.issue({ allowedModels: ['small'], rateLimitOverride: 2 });
  const ask = (body) =>
    fetch(`http://127.0.0.1:${port}`, { method: 'POST', body, headers: { authorization: `Bearer ${key}` } });
  expect(await (await ask('{"model": "small"}')).json()).toMatchObject({ 'x-keyward-key-id': id });
  expect([(await ask('{"model": "large"}')).status, (await ask('{')).status]).toEqual([403, 400]);
  expect((await ask('{"model": "small"}')).headers.get('retry-after')).toMatch(/^\d+$/);
});
