import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import vectors from '@/test/fixtures/enc-values.json';
import { temporaryFile, temporaryFolder } from '@/test/support/clean-up';
import { aimed, COMMAND } from '@/test/support/keyward';
import { run } from '@/test/support/process';
import { canMount, smallDisk } from '@/test/support/small-disk';
import { hasProgram, PYTHON } from '@/test/support/tools';

test('secrets go in and out byte for byte', { tags: 'quick' }, async () => {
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

test.runIf(hasProgram(PYTHON)).each([
  ['a PEM', ['-----BEGIN A-----\rhunter2\r-----END A-----\r']],
  ['a PEM that arrives slowly', ['-----BEGIN A-----\r', 'hunter2\r', '-----END A-----']],
  ['two lines with no last line end', ['first\nhunter2']],
  ['text after an empty line', ['\r\nhunter2\r\n']],
])('%s is refused at the hidden prompt, and none of it reaches the shell', async (_what, pieces) => {
  const { keyward, server } = await aimed({ A: 'good' });
  const command = keyward.shellOnTerminal(
    'keyward secrets set app A; echo "status $?"; read -r next; echo "next: $next"',
  );
  await command.waitFor(/Value of A/);
  for (const piece of pieces) {
    command.child.stdin.write(piece);
    await sleep(300);
  }
  await command.answer(/several lines[^]*status 1/, 'typed');
  expect((await command.ended).output).toMatch(/^(?![^]*hunter2)[^]*next: typed/);
  expect(await server.secrets()).toEqual({ A: 'good' });
});

test.runIf(hasProgram(PYTHON))('on a terminal an empty value is stored only after a yes, from a pipe too', async () => {
  const { keyward, server } = await aimed({ A: 'good', B: 'good', C: 'good', D: 'good' });
  const piped = keyward.shellOnTerminal(
    'false | keyward secrets set app A; echo "status $?"; echo | keyward secrets set app B; : | keyward secrets set app C --yes; keyward secrets set app D',
  );
  await piped.answer(/as A all the same/, '');
  await piped.answer(/status 1[^]*as B all the same/, 'y');
  await piped.answer(/Value of D/, '');
  await piped.answer(/as D all the same/, 'n');
  expect((await piped.ended).status).toBe(1);
  expect(await server.secrets()).toEqual({ A: 'good', B: '', C: '', D: 'good' });
});

test('an empty pipe changes nothing without --yes', async () => {
  const { keyward, server } = await aimed({ A: 'good' });
  for (const input of ['', '\n', '\ufeff\r\n', ' '])
    for (const flags of [[], ['--exact']])
      expect(await keyward.run(['secrets', 'set', 'app', 'A', ...flags], { input })).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/empty.*--yes/),
      });
  expect(await server.secrets()).toEqual({ A: 'good' });
  await keyward.ok(['secrets', 'set', 'app', 'A', '--yes'], { input: '' });
  expect(await server.secrets()).toEqual({ A: '' });
});

test('one line loses its line end and byte-order mark unless --exact is given, and several lines lose nothing', async () => {
  const { keyward, server } = await aimed();
  async function stored(input, ...flags) {
    await keyward.ok(['secrets', 'set', 'app', 'A', ...flags], { input });
    return (await server.secrets()).A;
  }
  for (const input of ['a \n', 'a \r\n', 'a \r', 'a \n \n', '\ufeffa \r\n']) {
    expect(await stored(input)).toBe('a ');
    expect(await stored(input, '--exact')).toBe(input);
  }
  expect((await keyward.ok(['secrets', 'set', 'app', 'A'], { input: 'a \n' })).stderr).toContain('ends in a space');
  for (const input of ['a\nb\n', '\ufeffa\r\nb\r\n']) expect(await stored(input)).toBe(input);
});

const TWO_SERVICES = 'services:\n  web:\n    environment: [A=one]\n  db:\n    environment: [A=two]\n';

test('an import says what wrote the file, and of several sets stores only the one that is named', async () => {
  const { keyward, server } = await aimed();
  const command = ['secrets', 'import', 'app', temporaryFile(TWO_SERVICES, 'compose.yaml')];
  expect(await keyward.run(command)).toMatchObject({ status: 1, stderr: expect.stringMatching(/web, db.*--set/) });
  expect((await server.api('POST', '/clients/app/import', TWO_SERVICES)).body.error.choices).toEqual(['web', 'db']);
  expect(await server.secrets()).toEqual({});
  expect((await keyward.ok([...command, '--set', 'db'])).stdout).toContain('Compose service (db)');
  expect((await keyward.ok([...command, '--plain', '--dry-run'])).stdout).toContain('services__web__environment__0');
  await keyward.ok(['secrets', 'import', 'app', temporaryFile('B = a\\=b #c', 'app.properties')]);
  expect(await server.secrets()).toEqual({ A: 'two', B: 'a=b #c' });
  expect((await keyward.ok(['secrets', 'import', 'app', '-'])).stderr).toBe(
    'Warning: line 1: The file holds no secrets.\n',
  );
});

test.runIf(hasProgram(PYTHON))(
  'on a terminal an import asks which set, even when the file comes from a pipe',
  async () => {
    const { keyward, server } = await aimed();
    const command = keyward.shellOnTerminal(`cat ${temporaryFile(TWO_SERVICES)} | keyward secrets import app -`);
    await command.answer(/2\. db[^]*Import which/, '2');
    expect([(await command.ended).status, await server.secrets()]).toEqual([0, { A: 'two' }]);
  },
);

test('an export’s warning goes to standard error and into a header, and only where it is due', async () => {
  const { keyward, server } = await aimed({ A: 'plain', TICKS: "it's `echo ran`" });
  const exported = (format) => keyward.ok(['secrets', 'export', 'app', '--format', format]);
  expect(await exported('env')).toMatchObject({
    stdout: expect.stringMatching(/^A=plain\n/),
    stderr: expect.stringMatching(/^Warning: .*TICKS.*format shell/),
  });
  expect((await server.api('GET', '/clients/app/export?format=env')).headers.get('keyward-warning')).toContain('TICKS');
  expect(await exported('docker')).toMatchObject({ stdout: "A=plain\nTICKS=it's `echo ran`\n", stderr: '' });
  expect(await exported('systemd')).toMatchObject({ stdout: 'A=plain\nTICKS="it\'s \\`echo ran\\`"\n', stderr: '' });
});

test.runIf(canMount())('output that a full disk cuts short ends with status 1', async () => {
  const { keyward } = await aimed({ A: 'x'.repeat(100_000) });
  const folder = temporaryFolder();
  smallDisk(folder).fill(8192);
  for (const command of ['secrets export app', 'secrets get app A', 'secrets list app --json', 'audit export']) {
    const line = `"$0" "$1" ${command} >> "$2/out"`;
    const { status, stderr } = await run('sh', ['-c', line, process.execPath, COMMAND, folder], keyward.options());
    expect([command, status, stderr]).toEqual([command, 1, expect.stringContaining('the disk is full')]);
  }
});
