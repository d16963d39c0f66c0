// @module-tag quick
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { run } from '@/test/support/process';

const read = (file) => JSON.parse(fs.readFileSync(file, 'utf8'));

test('the lock file does not make `npm ci` look for Python and make to install driver 13', () => {
  const advice = 'npm drops "gypfile": false from this entry whenever it rewrites package-lock.json. Put it back.';
  expect(read('package-lock.json').packages['node_modules/better-sqlite3'].gypfile, advice).toBe(false);
});

test('the served dashboard has its own Next and React, and nothing else of the clone', () => {
  expect(fs.readdirSync('.next/standalone')).toEqual([
    '.next',
    'LICENCES.txt',
    'node_modules',
    'package.json',
    'public',
  ]);
  const licences = fs.readFileSync('.next/standalone/LICENCES.txt', 'utf8');
  for (const name of ['next', 'react', 'react-dom']) {
    expect(read(`.next/standalone/node_modules/${name}/package.json`).version).toBe(
      read('package.json').devDependencies[name],
    );
    expect(licences).toContain(`/* ${name}\n`);
  }
});

test('a step of the set-up shows its program’s output only if it fails', async () => {
  const step = (status) => {
    const program = `console.log("out" + 1); console.error("err" + 1); process.exit(${status})`;
    const code = `import { QUIETLY, run } from './scripts/lib/run.mjs'; run(process.execPath, ['-e', '${program}'], QUIETLY);`;
    return run(process.execPath, ['--input-type=module', '-e', code]);
  };
  expect(await step(0)).toMatchObject({ status: 0, output: '' });
  expect(await step(3)).toMatchObject({ status: 1, stderr: expect.stringMatching(/^out1\nerr1\n.*failed/) });
});

test('the bundler does not stay beside the server that a first start goes on to run', async () => {
  const code = `
    import { subscribe } from 'node:diagnostics_channel';
    import { bundleOnce } from './scripts/lib/bundle.mjs';
    const children = [];
    subscribe('child_process', (started) => children.push(started.process));
    for (const contents of ['one()', 'two()'])
      console.log((await bundleOnce({ stdin: { contents }, write: false })).outputFiles[0].text.trim());
    console.log(children.map((child) => child.killed).join());`;
  const { stdout } = await run(process.execPath, ['--input-type=module', '-e', code]);
  expect(stdout).toBe('one();\ntwo();\ntrue,true\n');
});
