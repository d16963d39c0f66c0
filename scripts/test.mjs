// `npm test` runs the quick tests. With --all the others follow, and with --rest only those run.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { findChromium } from './lib/chromium.mjs';
import { root } from './lib/run.mjs';
import { build, install } from './lib/set-up.mjs';

const { all, rest } = parseArgs({ options: { all: { type: 'boolean' }, rest: { type: 'boolean' } } }).values;
await install(build);
const env = { ...process.env, CHROMIUM_PATH: await findChromium() };

const node = process.execPath;
const otherNodes = env.TEST_NODES?.split(path.delimiter) ?? [];
const vitest = (...args) => ['node_modules/vitest/vitest.mjs', 'run', ...args];
const onSqlite = (...args) => vitest('--project', 'sqlite', ...args);
const playwright = (...args) => [node, 'node_modules/@playwright/test/cli.js', 'test', ...args];
/** Node 22 and later get the other SQLite driver. These lean on it most. */
const ON_THE_DRIVER = [
  'lib/store/db',
  'lib/operations/rotation',
  'released-data',
  'plain-database',
  'custody/backup',
  'bad-disk',
  'heavy-files',
];

const failed = [];

/** Runs commands one after another. With `turn`, their output is held back until that has come. */
async function inOrder(commands, turn) {
  for (const [program, ...args] of commands) {
    const child = spawn(program, args, { cwd: root, env, stdio: turn ? ['ignore', 'pipe', 'pipe'] : 'inherit' });
    for (const stream of [child.stdout, child.stderr])
      stream?.on('data', (piece) => (turn = turn.then(() => process.stdout.write(piece))));
    const [status] = await once(child, 'close');
    if (status !== 0) failed.push([program, ...args].join(' '));
  }
  await turn;
}

/** Side by side, each uses the time in which the other waits. */
async function sideBySide(first, second) {
  const running = inOrder(first);
  await Promise.all([running, inOrder(second, running)]);
}

if (!rest)
  await sideBySide(
    [
      [node, ...onSqlite('lib/', 'components/')],
      [node, ...onSqlite('test/', '--tags-filter', 'quick')],
    ],
    [playwright('--grep', '@quick')],
  );
if (all || rest)
  await sideBySide(
    [
      [node, ...onSqlite('test/', '--tags-filter', '!quick')],
      // Many of these only wait for a database that has been stalled.
      [node, ...vitest('--project', '!sqlite', '--maxWorkers', String(availableParallelism() + 1))],
    ],
    [
      playwright('--grep-invert', '@quick'),
      ...[node, ...otherNodes].map((one) => [node, 'scripts/try-package.mjs', '--node', one]),
      ...otherNodes.map((other) => [other, ...onSqlite(...ON_THE_DRIVER)]),
    ],
  );
for (const command of failed) console.error(`Failed: ${command}`);
process.exitCode = failed.length > 0 ? 1 : 0;
