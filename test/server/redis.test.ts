import { expect, test } from 'vitest';
import { hasServer } from '@/test/support/databases';
import { Keyward } from '@/test/support/keyward';
import { breakableLink } from '@/test/support/network';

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
