import { availableParallelism } from 'node:os';
import { defineConfig } from '@playwright/test';
import { CHROMIUM_FLAGS, findChromium } from './scripts/lib/chromium.mjs';

export default defineConfig({
  testDir: 'e2e',
  globalSetup: './test/support/share-set-up.ts',
  fullyParallel: true,
  forbidOnly: true,
  // Vitest runs beside these.
  workers: Math.ceil(availableParallelism() / 2),
  reporter: 'list',
  timeout: 240_000,
  expect: { timeout: 30_000 },
  use: {
    actionTimeout: 30_000,
    screenshot: 'only-on-failure',
    launchOptions: {
      executablePath: await findChromium(),
      // A name for this machine that browsers do not treat as secure, as they do localhost.
      args: [...CHROMIUM_FLAGS, '--host-resolver-rules=MAP plain.test 127.0.0.1', '--no-proxy-server'],
    },
  },
});
