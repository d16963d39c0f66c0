import { existsSync } from 'node:fs';
import path from 'node:path';
import { attempt } from './run.mjs';

/** The headless shell comes first: it is the same engine, and draws no window's frame for each test. */
const NAMES = [
  'chromium-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'chrome.exe',
];
const PACKAGE_MANAGERS = {
  'apt-get': [['update'], ...NAMES.slice(0, 2).map((name) => ['install', '-y', '--no-install-recommends', name])],
  dnf: [['install', '-y', 'chromium']],
  apk: [['add', 'chromium']],
  pacman: [['-S', '--noconfirm', 'chromium']],
};

/** The tests need nothing but localhost, and these keep the browser from trying anything else. */
export const CHROMIUM_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

function onPath(...names) {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  return names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find((file) => existsSync(file));
}

async function fromPlaywright() {
  const file = (await import('@playwright/test')).chromium.executablePath();
  if (!existsSync(file))
    attempt(process.execPath, ['node_modules/@playwright/test/cli.js', 'install', '--no-shell', 'chromium'], {
      timeout: 300_000,
    });
  return existsSync(file) ? file : undefined;
}

function fromPackageManager() {
  const [manager, steps = []] = Object.entries(PACKAGE_MANAGERS).find(([name]) => onPath(name)) ?? [];
  const asRoot = process.getuid?.() === 0 ? [] : ['sudo', '-n'];
  for (const step of steps) {
    if (onPath(...NAMES)) break;
    const [program, ...args] = [...asRoot, manager, ...step];
    attempt(program, args, { env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } });
  }
  return onPath(...NAMES);
}

/** The path of a Chromium, which is installed if there is none. */
export async function findChromium() {
  const found = process.env.CHROMIUM_PATH || (onPath(...NAMES) ?? (await fromPlaywright()) ?? fromPackageManager());
  if (found) return found;
  console.error(
    'The browser tests need Chromium, and none could be installed. Install Chromium or Chrome, and put it on the PATH or name it in CHROMIUM_PATH.',
  );
  process.exit(1);
}
