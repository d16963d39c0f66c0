import { test as base, expect } from '@playwright/test';
import { cleanUp } from '@/test/support/clean-up';
import { Keyward } from '@/test/support/keyward';
import { setUp } from './steps';

export { expect };

/** Each test has an installation of its own. */
export const test = base.extend({
  config: [undefined, { option: true }],
  /** Console messages that this test causes on purpose. Any other fails it. */
  expectedNoise: [/^$/, { option: true }],

  keyward: [
    async ({ config }, use) => {
      await use(new Keyward(config));
      await cleanUp();
    },
    { auto: true },
  ],
  server: async ({ keyward }, use) => use(await keyward.start()),

  async page({ page, expectedNoise }, use) {
    const noise = [];
    page.on('console', (message) => noise.push(`${message.text()} (${message.location().url})`));
    page.on('pageerror', (error) => noise.push(error.message));
    await use(page);
    expect(noise.filter((text) => !expectedNoise.test(text))).toEqual([]);
  },

  /** The page, signed in as the first admin. */
  async admin({ page, server }, use) {
    await setUp(page, server);
    await use(page);
  },

  /** A page in another browser, with no cookies. */
  async stranger({ browser }, use) {
    const context = await browser.newContext();
    await use(await context.newPage());
    await context.close();
  },
});
