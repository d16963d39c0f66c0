import { test as base, expect } from '@playwright/test';
import { cleanUp } from '@/test/support/clean-up';
import { Keyward } from '@/test/support/keyward';
import '@/test/support/stretch-once.cjs';
import { ageSessions, heading, setUp } from './steps';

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

  /** Its first admin has just come through the set-up page. For a server with no user, call `keyward.start`. */
  async server({ keyward, browser }, use) {
    const adminCookies = await keyward.prepared('first admin', async (server) => {
      const page = await browser.newPage();
      await setUp(page, server);
      const cookies = await page.context().cookies();
      await page.close();
      return cookies;
    });
    await ageSessions(keyward, { authenticatedAt: Date.now(), lastSeenAt: Date.now() });
    await use(Object.assign(await keyward.start(), { adminCookies }));
  },

  async page({ page, expectedNoise }, use) {
    const noise = [];
    page.on('console', (message) => noise.push(`${message.text()} (${message.location().url})`));
    page.on('pageerror', (error) => noise.push(error.message));
    await use(page);
    expect(noise.filter((text) => !expectedNoise.test(text))).toEqual([]);
  },

  /** The page, signed in as the first admin. */
  async admin({ page, server }, use) {
    await page.context().addCookies(server.adminCookies);
    await page.goto(server.url);
    await expect(heading(page, 'Overview')).toBeVisible();
    await use(page);
  },

  /** A page in another browser, with no cookies. */
  async stranger({ browser }, use) {
    const context = await browser.newContext();
    await use(await context.newPage());
    await context.close();
  },
});
