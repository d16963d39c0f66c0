import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { OPERATOR } from '@/lib/store/rights/caller';
import { heading, medians, report, reportAlone, timed } from './report';
import { addClient, seedWith } from './seed';
import { startKeyward } from './servers';

/** In milliseconds. */
const LONGER = 100;

function timer(cwd: string, ...args: string[]): () => Promise<number> {
  function run(): void {
    // A variable such as NODE_EXTRA_CA_CERTS can triple Node's own start, which would flatter the ratio.
    const env = { PATH: process.env.PATH } as Partial<NodeJS.ProcessEnv> as NodeJS.ProcessEnv;
    const { status, stderr } = spawnSync(process.execPath, args, { cwd, env, encoding: 'utf8' });
    if (status !== 0) throw new Error(`${args.join(' ')} ended with ${status}: ${stderr}`);
  }
  return async () => 1000 * (await timed(run));
}

/** From the start of `keyward run` to its end, with a fetch of 30 secrets and a program that does nothing. */
export async function measureRun(dataDir: string): Promise<void> {
  const keyFile = path.join(dataDir, 'app.key');
  const seeded = await seedWith(dataDir, 0, undefined, async (store) => {
    await addClient(store, 'app', 30);
    fs.writeFileSync(keyFile, (await issueKey(store, OPERATOR, { label: 'App', tier: 'client', client: 'app' })).key);
    return [];
  });
  const keyward = await startKeyward(seeded);
  const file = path.join(dataDir, 'keyward');
  const text = await (await fetch(`${keyward.url}/cli/keyward.mjs`)).text();
  for (const name of [file, `${file}.mjs`]) fs.writeFileSync(name, text);
  // Without it, the nearest one would be this project's, which makes every file a module.
  fs.writeFileSync(path.join(dataDir, 'package.json'), '{}');
  const run = ['run', 'app', '--url', keyward.url, '--key-file', keyFile];
  const times = await medians(101, {
    node: timer(dataDir, '-e', '0'),
    file: timer(dataDir, file, ...run, '--', 'true'),
    module: timer(dataDir, `${file}.mjs`, ...run, '--', 'true'),
    installed: timer(dataDir, path.resolve('dist/keyward.cjs'), ...run, '--', 'true'),
    longer: timer(dataDir, file, ...run, '--', 'sleep', String(LONGER / 1000)),
    fallback: timer(dataDir, file, ...run, '--fallback', 'copy', '--', 'true'),
  });
  heading('Starting a program');
  report('`run` from the one file, installed as `keyward`, against `node -e 0`', 'ms', times.file, times.node, {
    most: 2.5,
  });
  report('The same under the name `keyward.mjs`', 'ms', times.module, times.node, { most: 2.5 });
  report('`run` from the package, against `node -e 0`', 'ms', times.installed, times.node, { most: 2.5 });
  report('`run --fallback` from the one file, against `node -e 0`', 'ms', times.fallback, times.node);
  report(
    '`run` beyond the time of a program that lasts, and so is reported, against the same',
    'ms',
    times.longer - LONGER,
    times.node,
  );
  reportAlone('The size of the one file', 'KB', fs.statSync(file).size / 1000, 500);
  await keyward.stop();
}
