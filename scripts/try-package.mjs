// Installs Keyward outside the checkout, from a tarball or with --git from the last commit, and runs the main job with it.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { findChromium } from './lib/chromium.mjs';
import { root, run, runTool } from './lib/run.mjs';
import { build, install } from './lib/set-up.mjs';

await install();
await build();
const folder = mkdtempSync(path.join(os.tmpdir(), 'keyward-package-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

function pack() {
  const printed = run('npm', ['pack', '--silent', '--pack-destination', folder], { stdio: ['ignore', 'pipe', 2] });
  return path.join(folder, printed.trim().split('\n').at(-1));
}

const source = process.argv.includes('--git') ? `git+${pathToFileURL(root).href}` : pack();
writeFileSync(path.join(folder, 'package.json'), '{ "private": true }');
run('npm', ['install', '--no-audit', '--no-fund', source], { cwd: folder });

const env = {
  ...process.env,
  CHROMIUM_PATH: await findChromium(),
  TEST_COMMAND: path.join(folder, 'node_modules/.bin/keyward'),
};
runTool('@playwright/test/cli.js', ['test', 'main-path'], { stdio: 'inherit', env });
