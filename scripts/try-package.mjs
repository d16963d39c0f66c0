// Installs Keyward outside the checkout, from a tarball or with --git from the last commit, and runs the main job with it.
// With --node FILE, that Node and its npm install and run it.
import { lstatSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { findChromium } from './lib/chromium.mjs';
import { root, run } from './lib/run.mjs';
import { build, install, scriptFlags } from './lib/set-up.mjs';

const options = { git: { type: 'boolean' }, node: { type: 'string', default: process.execPath } };
const { git, node } = parseArgs({ options }).values;
await install(build);
const folder = mkdtempSync(path.join(os.tmpdir(), 'keyward-package-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

const printedBy = (command, args) => run(command, args, { stdio: ['ignore', 'pipe', 2] }).trim();
const pack = () =>
  path.join(folder, printedBy('npm', ['pack', '--silent', '--pack-destination', folder]).split('\n').at(-1));

const version = printedBy(node, ['-p', 'process.versions.node']);
console.error(`Trying the package on Node ${version}.`);
const env = {
  ...process.env,
  PATH: [path.dirname(path.resolve(node)), process.env.PATH].join(path.delimiter),
  CHROMIUM_PATH: await findChromium(),
  TEST_COMMAND: path.join(folder, 'node_modules/.bin/keyward'),
};
const source = git ? [`git+${pathToFileURL(root).href}`] : [pack(), ...scriptFlags(version)];
writeFileSync(path.join(folder, 'package.json'), '{ "private": true }');
run('npm', ['install', '--no-audit', '--no-fund', ...source], { cwd: folder, env });
const files = readdirSync(path.join(folder, 'node_modules'), { recursive: true });
const bytes = files.reduce((sum, file) => sum + lstatSync(path.join(folder, 'node_modules', file)).size, 0);
console.error(`Installed, it takes ${Math.round(bytes / 1e6)} MB.`);
const output = ['--output', path.join(root, 'test-results', `node-${version}`)];
run(node, ['node_modules/@playwright/test/cli.js', 'test', 'main-path', ...output], { stdio: 'inherit', env });
