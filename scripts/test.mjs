// Sets everything up, then runs Vitest and Playwright against the production build.
import { findChromium } from './lib/chromium.mjs';
import { attempt } from './lib/run.mjs';
import { build, install } from './lib/set-up.mjs';

await install();
await build();
const options = { stdio: 'inherit', env: { ...process.env, CHROMIUM_PATH: await findChromium() } };
const results = [
  attempt(process.execPath, ['node_modules/vitest/vitest.mjs', 'run'], options),
  attempt(process.execPath, ['node_modules/@playwright/test/cli.js', 'test'], options),
];
process.exitCode = results.every(({ status }) => status === 0) ? 0 : 1;
