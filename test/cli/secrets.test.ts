import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import vectors from '@/test/fixtures/enc-values.json';
import { temporaryFile } from '@/test/support/clean-up';
import { Keyward } from '@/test/support/keyward';
import { hasProgram, PYTHON } from '@/test/support/tools';

async function aimed(secrets = {}) {
  const keyward = new Keyward();
  const server = await keyward.start();
  keyward.aimAt(server);
  await server.fill(secrets);
  return { keyward, server };
}

const node = (code) => ['--', process.execPath, '-e', code];

test('secrets go in and out byte for byte', async () => {
  const { keyward, server } = await aimed();
  const value = '\ufeffzoë\r\n$HOME\n';
  await keyward.ok(['secrets', 'set', 'app', 'A'], { input: value });
  expect((await keyward.ok(['secrets', 'get', 'app', 'A'])).stdout).toBe(value);
  const file = path.resolve('test/fixtures/import/excel.csv');
  expect((await keyward.ok(['secrets', 'import', 'app', file, '--dry-run'])).stdout).toContain(
    '2 added: SMTP_PASSWORD, PIN',
  );
  expect(await server.secrets()).toEqual({ A: value });

  await keyward.ok(['clients', 'create', 'copy']);
  await keyward.ok(['secrets', 'import', 'copy', '-'], {
    input: (await keyward.ok(['secrets', 'export', 'app', '--format', 'shell'])).stdout,
  });
  expect(await server.secrets('copy')).toEqual({ A: value });
  await keyward.ok(['secrets', 'delete', 'app', 'A']);
  expect(JSON.parse((await keyward.ok(['secrets', 'list', 'app', '--json'])).stdout).items).toEqual([]);
});

test.runIf(hasProgram(PYTHON))('on a terminal a value is typed without echo', async () => {
  const { keyward, server } = await aimed();
  const command = keyward.onTerminal(['secrets', 'set', 'app', 'A']);
  await command.answer(/Value of A/, 'hunter2');
  expect((await command.ended).output).not.toContain('hunter2');
  expect(await server.secrets()).toEqual({ A: 'hunter2' });
});

test('run passes the secrets, the arguments and the exit status', async () => {
  const { keyward } = await aimed({ A: 'one\ntwo' });
  expect(
    await keyward.run([
      'run',
      'app',
      ...node('console.log(process.env.A, process.argv[1]); process.exit(7)'),
      '--',
      '--files',
    ]),
  ).toMatchObject({ status: 7, stdout: 'one\ntwo --files\n' });
  expect(await keyward.run(['run', 'missing', ...node('console.log("started")')])).toMatchObject({
    status: 1,
    stdout: '',
  });
});

test('run --files uses a private folder, forwards a signal, and removes the folder', async () => {
  const { keyward } = await aimed({ A: 'a\0b' });
  const command = keyward.spawn([
    'run',
    'app',
    '--files',
    ...node(
      'process.on("SIGTERM", () => process.exit(9)); console.log(process.env.A, process.env.A_FILE); setInterval(() => {}, 1000)',
    ),
  ]);
  const [, file] = await command.waitFor(/^undefined (.*)\n/);
  expect([fs.readFileSync(file, 'utf8'), fs.statSync(path.dirname(file)).mode & 0o777]).toEqual(['a\0b', 0o700]);
  expect([(await command.stop()).status, fs.existsSync(path.dirname(file))]).toEqual([9, false]);
});

test('a PicoClaw config is resolved on the caller’s machine, in both of its shapes', async () => {
  const { keyward, server } = await aimed();
  const [{ value, passphrase, plaintext }] = vectors.cases;
  const factors = [
    '--passphrase-file',
    temporaryFile(passphrase),
    '--ssh-key',
    temporaryFile(Buffer.from(vectors.sshKeyFileBase64, 'base64')),
  ];
  const config = temporaryFile(
    JSON.stringify(
      {
        model_list: [
          { model_name: 'gpt-4o', api_key: value },
          { model_name: 'pool', api_keys: ['file://key.txt', 'plain'] },
          { model_name: 'local' },
        ],
      },
      null,
      '\t',
    ),
    'config.json',
  );
  fs.writeFileSync(path.join(path.dirname(config), 'key.txt'), 'from a file\n');
  const security = temporaryFile('model_list:\n  claude:0:\n    api_keys:\n      - 0123\n', '.security.yml');
  for (const file of [config, security])
    await keyward.ok(['secrets', 'import', 'app', file, '--format', 'picoclaw', ...factors]);
  expect(await server.secrets()).toEqual({ 'gpt-4o': plaintext, pool: 'from a file', pool_2: 'plain', claude: '0123' });
});
