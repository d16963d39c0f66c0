// Node 20's SQLite driver is downloaded or, where that fails, compiled. That takes as long as all the rest of a first
// start, so it happens meanwhile, in a folder of its own and with the versions of the same lock file.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { root } from './run.mjs';

const NAME = 'better-sqlite3-node20';
const BINARY = `node_modules/${NAME}/build/Release/better_sqlite3.node`;

/**
 * They halve the time of the compiler. The driver's own -O3 runs no faster, and Keyward uses no full-text search, no
 * spatial index and another cipher.
 */
const CFLAGS = [
  '-O2',
  ...['FTS3', 'FTS4', 'FTS5', 'RTREE', 'GEOPOLY'].map((part) => `-USQLITE_ENABLE_${part}`),
  '-DHAVE_CIPHER_AEGIS=0',
].join(' ');

export const needsDriver = parseInt(process.versions.node) < 22;
export const hasDriver = () => fs.existsSync(path.join(root, BINARY));

/** Returns the function that waits for the driver and puts it into node_modules. */
export function beginDriver() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'keyward-driver-'));
  const at = (name) => path.join(folder, name);
  const { optionalDependencies, allowScripts } = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8'));
  const manifest = { private: true, dependencies: { [NAME]: optionalDependencies[NAME] }, allowScripts };
  fs.writeFileSync(at('package.json'), JSON.stringify(manifest));
  for (const name of ['package-lock.json', '.npmrc']) fs.copyFileSync(path.join(root, name), at(name));
  const log = fs.openSync(at('log'), 'w');
  const child = spawn('npm', ['install', '--no-audit', '--no-fund'], {
    cwd: folder,
    env: { CFLAGS, ...process.env, npm_config_local_prefix: folder },
    stdio: ['ignore', log, log],
    shell: process.platform === 'win32',
  });
  fs.closeSync(log);
  const ended = once(child, 'close');
  const tidy = () => {
    child.kill();
    fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  };
  process.once('exit', tidy);
  return async () => {
    console.error('Waiting for the SQLite driver.');
    const [status] = await ended;
    if (status === 0 && fs.existsSync(at(BINARY))) {
      const target = path.join(root, BINARY);
      fs.mkdirSync(path.dirname(target), { recursive: true });
      fs.copyFileSync(at(BINARY), `${target}.new`);
      fs.renameSync(`${target}.new`, target);
    } else {
      const lastLines = fs.readFileSync(at('log'), 'utf8').split('\n').slice(-30).join('\n');
      console.error(`${lastLines}\nThe driver could not be built, so only PostgreSQL and MySQL will work.`);
    }
    process.off('exit', tidy);
    tidy();
  };
}
