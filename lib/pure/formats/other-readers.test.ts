import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { text } from 'node:stream/consumers';
import { parseEnv } from 'node:util';
import { parse as dotenv } from 'dotenv';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyValue } from '@/test/support/arbitraries';
import { temporaryFile, temporaryFolder } from '@/test/support/clean-up';
import { serve } from '@/test/support/network';
import { run } from '@/test/support/process';
import { writeSecretsFile } from '@/test/support/read-file';
import { available, hasProgram, PYTHON } from '@/test/support/tools';

const RUNNING = [
  "it's `touch ran`",
  "it's $(touch ran)",
  `'"; touch ran; "`,
  `'"\ntouch ran\n`,
  'touch ran \\',
  '~:=sh',
];

/** Each as the format writes it alone, but for those that it refuses. */
function samples(format) {
  return [...RUNNING, ...fc.sample(anyValue, 1000)].flatMap((value, index) => {
    const pair = [`V${index}`, value];
    try {
      return [{ pair, ...writeSecretsFile('app', [pair], format) }];
    } catch (error) {
      expect(error.message).toContain(`cannot hold ${pair[0]}:`);
      return [];
    }
  });
}

function fileOf(some, format) {
  const pairs = some.map(({ pair }) => pair);
  expect(pairs.length).toBeGreaterThan(300);
  return [temporaryFile(writeSecretsFile('app', pairs, format).plaintext), Object.fromEntries(pairs)];
}

const fromLines = (lines) => Object.fromEntries(lines.map((line) => /^([^=]*)=?([^]*)/.exec(line).slice(1)));
const python = (code, ...args) => JSON.parse(spawnSync(PYTHON, ['-c', code, ...args], { encoding: 'utf8' }).stdout);

function sourced(shell, file, cwd) {
  const script = `trap '/usr/bin/env -0' EXIT; set -a; . "$1"`;
  const { stdout, status } = spawnSync(shell, ['-c', script, shell, file], { cwd, encoding: 'utf8' });
  return { values: fromLines(stdout.split('\0')), status };
}

const READERS = [
  ['Node’s --env-file', true, (file) => parseEnv(fs.readFileSync(file, 'utf8'))],
  ['bash', hasProgram('bash'), (file) => sourced('bash', file).values],
  ['sh', hasProgram('sh', '-c', 'true'), (file) => sourced('sh', file).values],
  [
    'python-dotenv',
    hasProgram(PYTHON, '-c', 'import dotenv'),
    (file) => python('import dotenv, json, sys; print(json.dumps(dotenv.dotenv_values(sys.argv[1])))', file),
  ],
].filter(([, present]) => present);

test.each(READERS)('%s reads every value of a .env export that is not warned of', (_name, _present, read) => {
  const [file, values] = fileOf(
    samples('env').filter(({ warning }) => !warning),
    'env',
  );
  expect(read(file)).toMatchObject(values);
});

test.runIf(hasProgram('bash')).each(['bash', 'sh'])(
  '%s runs nothing from a .env export, and fails if it lacks values',
  (shell) => {
    const [all, folder] = [[{ pair: ['RANDOM', 'a[$(touch ran)]'] }, ...samples('env')], temporaryFolder()];
    const [file, values] = fileOf(all, 'env');
    const { status, values: set } = sourced(shell, file, folder);
    expect([status > 0, fs.readdirSync(folder), set.V0, set.V5]).toEqual([true, [], undefined, '~:=sh']);
    expect(dotenv(fs.readFileSync(file))).toEqual(values);
  },
);

test('a plain value has no quotes, and a warning has names, formats and no values', () => {
  const write = (values) => writeSecretsFile('app', Object.entries(values), 'env');
  expect(write({ A: 'postgres://u:p@db:5432/x', B: '', C: 'a b$c', D: "it's" })).toMatchObject({
    plaintext: `A=postgres://u:p@db:5432/x\nB=\nC='a b$c'\nD="it's"\n`,
    warning: undefined,
  });
  const { warning } = write({ FINE: 'x', TICKS: "hunter2's `x`", 'a.b': 'x' });
  expect(warning).toMatch(/^(?!.*(FINE|hunter2))[ -~]*TICKS.*format shell.*cannot set a\.b[ -~]*$/);
  const many = Array.from({ length: 1000 }, (_, index) => [`${index}.${'x'.repeat(120)}`, `'"`]);
  // nginx allows 4 KiB for all the headers of an answer.
  expect(write(Object.fromEntries(many)).warning.length).toBeLessThan(2500);
});

test.runIf(hasProgram('docker'))('the docker command sends its engine the values of a docker export', async () => {
  const [file, values] = fileOf([...samples('docker'), { pair: ['LONG', 'x'.repeat(64 * 1024 - 6)] }], 'docker');
  let sent;
  const port = await serve(async (request, response) => {
    if (request.url.includes('/containers/create')) sent = JSON.parse(await text(request)).Env;
    response.writeHead(200, { 'Content-Type': 'application/json' }).end('{"Id": "made-up"}');
  });
  const env = { PATH: process.env.PATH, HOME: temporaryFolder(), DOCKER_HOST: `tcp://127.0.0.1:${port}` };
  expect(await run('docker', ['create', '--env-file', file, 'image'], { env })).toMatchObject({ status: 0 });
  expect(fromLines(sent)).toEqual(values);
});

const systemd = spawnSync('sh', ['-c', 'ls /usr/lib/*/systemd/libsystemd-shared-*.so'], {
  encoding: 'utf8',
}).stdout?.split('\n')[0];

test.runIf(available('libsystemd-shared', systemd) && hasProgram(PYTHON))(
  'systemd’s own parser reads a systemd export',
  () => {
    const [file, values] = fileOf(samples('systemd'), 'systemd');
    const load = `import ctypes as c, itertools, json, sys
found = c.POINTER(c.c_char_p)()
assert c.CDLL(sys.argv[1]).load_env_file(None, sys.argv[2].encode(), c.byref(found)) >= 0
print(json.dumps([line.decode() for line in itertools.takewhile(bool, found)]))`;
    expect(fromLines(python(load, systemd, file))).toEqual(values);
  },
);
