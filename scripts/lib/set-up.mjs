import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { bundleOnce, commandBundle } from './bundle.mjs';
import { bundleClient } from './bundle-client.mjs';
import { finishDashboard } from './finish-dashboard.mjs';
import { generate } from './generate.mjs';
import { writeLicences } from './licences.mjs';
import { beginDriver, hasDriver, needsDriver } from './node20-driver.mjs';
import { QUIETLY, root, run, runTool } from './run.mjs';

const at = (...parts) => path.join(root, ...parts);

function digest(inputs) {
  const files = inputs
    .flatMap((input) =>
      statSync(at(input)).isDirectory()
        ? readdirSync(at(input), { recursive: true }).map((file) => path.join(input, file))
        : [input],
    )
    .filter((file) => !/generated|derived|\.test\.ts$/.test(file) && statSync(at(file)).isFile());
  const hash = createHash('sha256');
  for (const file of files.sort()) hash.update(file).update(readFileSync(at(file)));
  return hash.digest('hex');
}

const isDone = (stamp, state) => existsSync(at(stamp)) && readFileSync(at(stamp), 'utf8') === state;

/** Does a step unless its stamp, which lies among its output, shows that it was done with the same inputs. */
async function step(message, stamp, state, work) {
  if (isDone(stamp, state)) return;
  console.error(message);
  rmSync(at(stamp), { force: true });
  await work();
  writeFileSync(at(stamp), state);
}

/** Only the SQLite driver for Node 20 needs its install script. */
export const scriptFlags = (version = process.versions.node) => (parseInt(version) >= 22 ? ['--ignore-scripts'] : []);

// That driver is compiled for one version of Node.
const installState = () => `${process.versions.modules} ${digest(['package-lock.json'])}`;
const INSTALL_STAMP = 'node_modules/.keyward-stamp';

export function markInstalled() {
  writeFileSync(at(INSTALL_STAMP), installState());
}

/** `meanwhile` runs once all is there but the driver for Node 20. */
export async function install(meanwhile) {
  const finishDriver = needsDriver && !(isDone(INSTALL_STAMP, installState()) && hasDriver()) && beginDriver();
  await step('Installing dependencies. This can take a few minutes, once.', INSTALL_STAMP, installState(), () =>
    run('npm', ['ci', '--include=dev', '--no-audit', '--no-fund', '--ignore-scripts'], QUIETLY),
  );
  await meanwhile?.();
  if (finishDriver) await finishDriver();
}

async function generateClients() {
  const inputs = ['prisma', 'scripts/lib/schema.mjs', 'scripts/lib/generate.mjs', 'package-lock.json'];
  await step('Generating the database clients.', 'lib/store/db/generated/.stamp', digest(inputs), generate);
}

export async function buildCommand() {
  await generateClients();
  const inputs = ['lib', 'prisma', 'scripts/lib', 'package.json', 'package-lock.json'];
  await step('Building the keyward command.', 'dist/.stamp', digest(inputs), async () => {
    rmSync(at('dist'), { recursive: true, force: true });
    const { metafile } = await bundleOnce({ ...commandBundle, metafile: true });
    writeLicences('dist', Object.keys(metafile.inputs));
    await bundleClient();
  });
}

export async function build() {
  await buildCommand();
  const inputs = [
    'app',
    'components',
    'lib',
    'prisma',
    'public',
    'scripts/lib',
    'next.config.mjs',
    'package-lock.json',
  ];
  await step('Building the dashboard.', '.next/.stamp', digest(inputs), () => {
    runTool('next/dist/bin/next', ['build'], { ...QUIETLY, env: { ...process.env, NODE_ENV: 'production' } });
    finishDashboard();
  });
}
