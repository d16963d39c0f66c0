import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { aimed, COMMAND, node } from '@/test/support/keyward';
import { run } from '@/test/support/process';

const VALUE = 'sk_test_made-up/value';

async function withFiles(files) {
  const { keyward, server } = await aimed({ STRIPE_KEY: VALUE, MODE: 'production' });
  await keyward.ok(['secrets', 'set-sensitive', 'app', 'MODE', 'no']);
  function save(name, content) {
    fs.mkdirSync(path.dirname(path.join(keyward.home, name)), { recursive: true });
    fs.writeFileSync(path.join(keyward.home, name), content);
  }
  for (const file of Object.entries(files)) save(...file);
  return { keyward, server, save };
}

test(
  'a scan names the file, line and secret in files of every kind and size, and never the value',
  { tags: 'quick' },
  async () => {
    const { keyward } = await withFiles({
      'code/a.env': `MODE=production\r\nKEY=${VALUE}\r`,
      'code/b.txt': Buffer.from(`\ufeffone\r\ntwo\r\n${VALUE}`, 'utf16le'),
      'code/c.bin': Buffer.concat([Buffer.from([0, 0xff, 1, 10, 0xc3]), Buffer.from(VALUE)]),
      'code/deep/d.yaml': `key: ${Buffer.from(VALUE).toString('base64')}`,
      // The first lies across the end of a part, and the second where two parts overlap.
      'code/e.log': `${'x\r\n'.repeat(226_665)}${VALUE}\n${VALUE}\n${'€'.repeat(900_000)}\n${VALUE}`,
      'code/node_modules/f.js': VALUE,
      'clean/g.txt': `production ${VALUE.slice(0, -1)}`,
    });
    const { status, stdout, stderr } = await keyward.run(['scan', 'code']);
    const places = ['a.env:2', 'b.txt:3', 'c.bin:2', 'deep/d.yaml:1', 'e.log:226666', 'e.log:226667', 'e.log:226669'];
    expect([status, stdout]).toEqual([1, places.map((place) => `code/${place}: app/STRIPE_KEY\n`).join('')]);
    expect(stderr).toBe('Not searched unless you name them: code/node_modules.\n');
    expect(await keyward.run(['scan', 'clean'])).toMatchObject({ status: 0, stdout: '' });
    expect(await keyward.run(['scan', 'missing'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('missing'),
    });
  },
);

test('the manual’s hook stops a commit by what is staged, whatever the folder has now', async () => {
  const { keyward, save } = await withFiles({
    'a file.txt': `one\n${VALUE}`,
    'bin/keyward': `#!/bin/sh\nexec "${process.execPath}" "${COMMAND}" "$@"`,
  });
  expect((await keyward.run(['scan', '--staged'])).stderr).toContain('inside a repository');
  fs.chmodSync(path.join(keyward.home, 'bin/keyward'), 0o700);
  const options = keyward.options({ PATH: `${keyward.home}/bin:${process.env.PATH}` });
  const shell = (line) => run('sh', ['-ec', line], options);
  const [, recipe] = /```sh\n(cat > \.git\/hooks[^`]*)```/.exec(fs.readFileSync('docs/finding-leaks.md', 'utf8'));
  await shell(`git init; git config user.name A; git config user.email a@example.com; git add 'a file.txt'\n${recipe}`);
  save('a file.txt', 'clean');
  expect(await shell('git commit -m One')).toMatchObject({ status: 1, stderr: 'a file.txt:2: app/STRIPE_KEY\n' });
  expect((await shell('git commit -am One')).status).toBe(0);
});

test('the commands lead from a pasted string to a revoked value', async () => {
  const { keyward, server } = await withFiles({});
  await server.fill({ COPY: VALUE }, 'prod');
  const out = async (args, input) => (await keyward.ok(args, { input })).output;
  expect(await out(['secrets', 'find'], `a\n${encodeURIComponent(VALUE)}`)).toMatch(
    /\n2 +app +STRIPE_KEY +1 +current\n2 +prod +COPY/,
  );
  expect((await keyward.run(['secrets', 'find'], { input: 'x'.repeat(3_000_000) })).stderr).toContain(
    'limited to 2 MiB',
  );
  expect(await out(['secrets', 'places', 'prod', 'COPY'])).toMatch(/app +STRIPE_KEY\nprod +COPY/);
  const [actor] = /leak:\w+/.exec(await out(['secrets', 'leaked', 'app', 'STRIPE_KEY', '--version', '1']));
  const confirm = ['checklist', 'confirm', actor, 'app', 'STRIPE_KEY'];
  await out(['secrets', 'set', 'app', 'STRIPE_KEY'], 'a new value');
  expect((await keyward.run(confirm)).stderr).toContain('must be replaced first');
  await out(['secrets', 'delete', 'prod', 'COPY']);
  await out(confirm);
  expect(await out(['checklist', 'show', actor])).toMatch(/\napp +STRIPE_KEY +1 +revoked\n$/);
});

test('a job’s log masks no setting, and overriding an included secret is said', async () => {
  const { keyward, server } = await withFiles({});
  const env = { GITHUB_ACTIONS: 'true' };
  for (const args of [
    ['run', 'app', ...node('')],
    ['secrets', 'export', 'app'],
  ])
    expect((await keyward.ok(args, { env })).stderr).toBe(`::add-mask::${VALUE}\n`);
  expect((await keyward.ok(['secrets', 'get', 'app', 'MODE'], { env })).stderr).toBe('');
  await server.ok('POST', '/clients', { name: 'includer' });
  await server.ok('PATCH', '/clients/includer', { includes: ['app'] });
  const override = async () => (await keyward.ok(['secrets', 'set', 'includer', 'MODE'], { input: 'test' })).stderr;
  expect([await override(), await override()]).toEqual([
    expect.stringContaining('had MODE from app, and no longer follows'),
    '',
  ]);
});
