import { expect, test } from 'vitest';
import { hasServer } from '@/test/support/databases';
import { Keyward } from '@/test/support/keyward';
import { breakableLink, freePort, untilOpen } from '@/test/support/network';
import { Process } from '@/test/support/process';
import { hasProgram } from '@/test/support/tools';

test.runIf(hasServer('redis'))(
  'servers share a rate limit through Redis, and count alone, with a warning, while it is away',
  async () => {
    const link = await breakableLink(process.env.TEST_REDIS_URL);
    const keyward = new Keyward({ redis: { url: link.url } });
    const servers = [await keyward.start(), await keyward.start()];
    async function acceptedOfForty() {
      const { key } = await servers[0].issue({ rateLimitOverride: 10 });
      const answers = await Promise.all(Array.from({ length: 40 }, (_, index) => servers[index % 2].verify(key)));
      return answers.filter(({ status }) => status === 200).length;
    }
    expect(await acceptedOfForty()).toBe(10);
    link.cut();
    expect(await acceptedOfForty()).toBe(20);
    expect(servers[1].output).toContain('Redis is not answering');
    await link.mend();
    await expect.poll(acceptedOfForty, { interval: 500 }).toBe(10);
  },
);

test.runIf(hasProgram('redis-server')).each([':hunter2@', ''])(
  'a wrong or missing Redis password is named as the cause, and not printed',
  async (credentials) => {
    const port = await freePort();
    const settings = ['--port', port, '--bind', '127.0.0.1', '--save', '', '--requirepass', 'another'];
    await untilOpen(port, new Process('redis-server', settings));
    const server = await new Keyward({ redis: { url: `redis://${credentials}127.0.0.1:${port}` } }).start();
    await server.waitFor(/Redis /);
    expect((await server.verify(server.adminKey)).status).toBe(200);
    expect(server.output).toContain('Redis refuses the user or password in redis.url');
    expect(server.output).not.toContain('hunter2');
  },
);
