// Next reloads pages by itself. A change under lib/ rebuilds the command and restarts the server.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { commandBundle } from './lib/bundle.mjs';
import { root } from './lib/run.mjs';
import { buildCommand, install } from './lib/set-up.mjs';

await install();
await buildCommand();
const { context } = await import('esbuild');
const outdir = 'node_modules/.cache/keyward-dev';
let server;

async function stop() {
  if (server?.exitCode === null && server.kill()) await once(server, 'exit');
}

async function restart({ errors }) {
  if (errors.length > 0) return;
  await stop();
  server = spawn(process.execPath, [`${outdir}/keyward.js`, 'start', '--dev', ...process.argv.slice(2)], {
    cwd: root,
    stdio: 'inherit',
    env: { ...process.env, KEYWARD_PROJECT_DIR: root },
  });
}

const plugins = [{ name: 'restart', setup: (build) => build.onEnd(restart) }];
await (await context({ ...commandBundle, outdir, plugins })).watch();
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stop().then(() => process.exit()));
