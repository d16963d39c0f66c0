// @module-tag quick
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { installLine, recipesFor } from '@/components/command-line/recipes';
import { temporaryFile, temporaryFolder } from '@/test/support/clean-up';
import { AUDIENCE, gitHubJob, trusting } from '@/test/support/issuer';
import { aimed } from '@/test/support/keyward';
import { Process, run } from '@/test/support/process';
import { hasProgram } from '@/test/support/tools';

/** A machine with Node and curl, and nothing of Keyward. */
async function start() {
  const { keyward, server } = await aimed({ A: 'one' });
  const text = await (await fetch(`${server.url}/cli/keyward.mjs`)).text();
  const download = { origin: server.url, sha256: createHash('sha256').update(text).digest('hex') };
  const home = temporaryFolder();
  const PATH = [path.join(home, '.local/bin'), path.dirname(process.execPath), process.env.PATH].join(path.delimiter);
  const options = (env) => ({ cwd: home, env: { HOME: home, PATH, ...env } });
  const sh = (line, env) => run('sh', ['-ec', line], options(env));
  return { keyward, server, text, download, home, options, sh };
}

test('the file is under 500 KB, is installed only with the right checksum, and needs only Node', async () => {
  const { keyward, text, download, home, sh } = await start();
  expect(Buffer.byteLength(text)).toBeLessThan(500_000);
  expect((await sh(installLine({ ...download, sha256: '0'.repeat(64) }))).status).not.toBe(0);
  expect(fs.readdirSync(home)).toEqual([]);
  expect((await sh(installLine(download))).status).toBe(0);
  const { KEYWARD_URL, KEYWARD_KEY_FILE } = keyward.env;
  // A PicoClaw config is the one import that the command parses itself.
  fs.writeFileSync(path.join(home, 'config.json'), '{"model_list": [{"model_name": "B", "api_key": "two"}]}');
  const lines =
    'keyward secrets import app config.json --format picoclaw >&2; keyward init app >&2; keyward run -- printenv A B';
  expect(await sh(lines, { KEYWARD_URL, KEYWARD_KEY_FILE })).toMatchObject({ status: 0, stdout: 'one\ntwo\n' });
  expect(await sh('keyward start')).toMatchObject({ status: 2, stderr: expect.stringContaining('unknown command') });
});

test('the steps for a laptop work in order on a fresh host, each in a shell of its own', async () => {
  const { keyward, download, home, sh } = await start();
  fs.writeFileSync(path.join(home, 'package.json'), '{"scripts": {"dev": "printenv A"}}');
  const PATH = [path.dirname(process.execPath), '/usr/bin', '/bin'].join(path.delimiter);
  let last;
  for (const [, line] of recipesFor('app', download).Laptop.steps) {
    // With a key in the place of the browser.
    last = await sh(line.replace('--browser', `< ${keyward.env.KEYWARD_KEY_FILE}`), {
      PATH,
      npm_config_update_notifier: 'false',
    });
    expect(last.status, last.output).toBe(0);
  }
  expect(last.stdout).toMatch(/^one$/m);
});

test.runIf(hasProgram('tini'))(
  'the commands of the recipes for Compose, systemd and Kubernetes start the program',
  async () => {
    const { server, download, home, options, sh } = await start();
    await sh(installLine(download));
    fs.writeFileSync(path.join(home, 'server.js'), 'console.log(process.env.A)');
    const { issuer } = await trusting(server, 'read', { name: 'app-kubernetes', audience: AUDIENCE });
    const key = temporaryFile((await server.issue({ client: 'app' })).key);
    // What Docker, systemd and the kubelet would provide.
    const places = {
      '/run/secrets/keyward_key': key,
      '${CREDENTIALS_DIRECTORY}/keyward.key': key,
      '${STATE_DIRECTORY}/secrets.copy': path.join(home, 'copy'),
      '/var/run/keyward/token': temporaryFile(await issuer.token()),
      '/usr/local/bin/keyward': 'keyward',
    };
    for (const place of ['Docker Compose', 'systemd', 'Kubernetes']) {
      const [, list, line] = /command: (.*)|ExecStart=(.*)/.exec(recipesFor('app', download)[place].steps[1][1]);
      const [program, ...args] = (list ? JSON.parse(list) : line.split(' ')).map((word) => places[word] ?? word);
      expect(await new Process(program, args, options({ TINI_SUBREAPER: '1' })).ended, place).toMatchObject({
        status: 0,
        output: 'one\n',
      });
    }
  },
);

test('the steps of the recipe for GitHub Actions start the program', async () => {
  const { server, download, home, sh } = await start();
  const { issuer } = await trusting(server, 'read', { name: 'app-github', audience: server.url });
  fs.writeFileSync(path.join(home, 'deploy.sh'), '#!/bin/sh\necho "$A"', { mode: 0o755 });
  const steps = [...recipesFor('app', download)['GitHub Actions'].steps[0][1].matchAll(/run: (.*)/g)];
  const env = { ...(await gitHubJob(issuer)), RUNNER_TEMP: temporaryFolder() };
  expect(await sh(steps.map(([, line]) => line).join('\n'), env)).toMatchObject({ status: 0, stdout: 'one\n' });
});

const EXAMPLES = recipesFor('app', { origin: 'https://keyward.example.com', sha256: '0'.repeat(64) });

test.runIf(hasProgram('actionlint'))('actionlint accepts the workflow', async () => {
  const input = `on: push\n${EXAMPLES['GitHub Actions'].steps[0][1]}\n`;
  expect(await run('actionlint', ['-'], { input })).toMatchObject({ status: 0, output: '' });
});

test.runIf(hasProgram('docker-compose'))('Compose accepts its file', async () => {
  const file = temporaryFile(EXAMPLES['Docker Compose'].steps[1][1], 'compose.yaml');
  expect(await run('docker-compose', ['--file', file, 'config', '--quiet'])).toMatchObject({ status: 0, output: '' });
});

test.runIf(hasProgram('systemd-analyze'))('systemd accepts the unit', async () => {
  const unit = EXAMPLES.systemd.steps[1][1].replace('/usr/local/bin/keyward', process.execPath);
  expect(await run('systemd-analyze', ['verify', temporaryFile(unit, 'app.service')])).toMatchObject({
    status: 0,
    output: '',
  });
});
