import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '@/test/support/clean-up';
import { Keyward } from '@/test/support/keyward';
import { blocksOf } from '@/test/support/manual';
import { run } from '@/test/support/process';
import { releases } from '@/test/support/released';

const COMMIT = 'b29d847';
const { bytes } = releases.find(({ version }) => version === '0.2.0');
/** A shallow clone and a downloaded archive lack it. */
const hasCommit = spawnSync('git', ['cat-file', '-e', COMMIT]).status === 0;

const asReleased = () =>
  new Keyward(undefined, {
    'keyward.db': bytes('store.db'),
    '.enckey': bytes('master.key'),
    '.dbkey': bytes('database.key'),
  });
const waysBack = (keyward) => fs.readdirSync(keyward.file('backups')).filter((name) => name.includes('before-upgrade'));

/** That release's own command, built from its commit with today's packages. */
async function buildRelease() {
  const folder = temporaryFolder();
  await run('sh', ['-c', `git archive ${COMMIT} | tar -x -C "$0"`, folder]);
  fs.symlinkSync(path.resolve('node_modules'), path.join(folder, 'node_modules'));
  const code = 'await (await import("./scripts/lib/set-up.mjs")).buildCommand()';
  const { status, output } = await run(process.execPath, ['--input-type=module', '-e', code], { cwd: folder });
  expect(status, output).toBe(0);
  return path.join(folder, 'dist/keyward.js');
}

test.each([['doctor'], ['audit', 'verify'], ['backup', 'x.backup'], ['rotate-key', '--dry-run'], ['start']])(
  '%s makes a backup before it upgrades, and does not upgrade without one',
  async (...args) => {
    const keyward = asReleased();
    const go = () => (args[0] === 'start' ? keyward.refusedStart() : keyward.run(args));
    keyward.write('backups', 'a file');
    expect(await go()).toMatchObject({ status: 1, output: expect.stringContaining('so nothing was changed') });
    expect(fs.readFileSync(keyward.file('keyward.db')).equals(bytes('store.db'))).toBe(true);
    fs.rmSync(keyward.file('backups'));
    expect(await go()).toMatchObject({ status: 0, stderr: expect.stringContaining('The way back') });
    expect(waysBack(keyward)).toHaveLength(1);
  },
);

test.runIf(hasCommit)('the manual’s way back leads to a 0.2.0 that has all its data', async () => {
  const [keyward, old] = [asReleased(), await buildRelease()];
  const sh = (lines) =>
    run('sh', ['-ec', `keyward() { "$0" "${old}" "$@"; }\n${lines}`, process.execPath], keyward.options());
  const { stdout: log } = await sh('keyward audit export --action secret.write');
  await keyward.ok(['doctor']);
  expect((await sh('keyward doctor')).output).toContain('written by a newer Keyward');

  const [steps] = blocksOf('docs/deployment.md')['Going back'];
  const { status, output } = await sh(steps);
  expect(status, output).toBe(0);
  expect(output).toMatch(/ok +Envelopes[^]*ok +Audit chain/);
  expect([(await sh('keyward audit export --action secret.write')).stdout, log.length > 0]).toEqual([log, true]);
});
