// Sets everything up, then runs Vitest and Playwright against the production build.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { findChromium } from './lib/chromium.mjs';
import { root } from './lib/run.mjs';
import { build, install } from './lib/set-up.mjs';

await install();
await build();
const env = { ...process.env, CHROMIUM_PATH: await findChromium() };

function start(args, stdio) {
  const child = spawn(process.execPath, args, { cwd: root, env, stdio });
  return { child, passed: once(child, 'close').then(([status]) => status === 0) };
}

// Side by side, each uses the time in which the other waits. Playwright's report is held back until Vitest's is out.
const vitest = start(['node_modules/vitest/vitest.mjs', 'run'], 'inherit');
const playwright = start(['node_modules/@playwright/test/cli.js', 'test'], ['ignore', 'pipe', 'pipe']);
let report = vitest.passed;
for (const stream of [playwright.child.stdout, playwright.child.stderr])
  stream.on('data', (piece) => (report = report.then(() => process.stdout.write(piece))));
process.exitCode = (await Promise.all([vitest.passed, playwright.passed])).every(Boolean) ? 0 : 1;
