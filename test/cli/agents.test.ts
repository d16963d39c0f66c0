import { expect, test } from 'vitest';
import { temporaryFile } from '@/test/support/clean-up';
import { laptopOf, writeFiles } from '@/test/support/developer';
import { aimed, COMMAND, node } from '@/test/support/keyward';
import { run } from '@/test/support/process';

const KEY = 'sk_live_0123456789';

async function start() {
  const { keyward, server } = await aimed({ KEY, PORT: '3000' });
  await server.ok('PUT', '/clients/app/secrets/PORT/sensitive', { sensitive: false });
  writeFiles(keyward.home, { '.keyward.json': { client: 'app', redact: true } });
  /** In `line`, `keyward` is the command. */
  const sh = (line) =>
    run('sh', ['-c', `keyward() { "$0" "${COMMAND}" "$@"; }; ${line}`, process.execPath], keyward.options());
  return { keyward, server, sh };
}

test('an agent with a lent key sees names and no value, under its own label', { tags: 'quick' }, async () => {
  const { server } = await aimed({ KEY });
  await server.fill({ OTHER: 'x' }, 'prod');
  const laptop = await laptopOf(server, { role: 'admin' });
  expect((await laptop.ok(['whoami'])).stdout).toMatch(
    /Dev \(user:dev@example.com, admin\)\nKey +personal, until .*\nClient +app, from/,
  );
  const env = { KEYWARD_KEY_FILE: temporaryFile((await laptop.ok(['lend', '--label', 'helper'])).stdout) };
  expect((await laptop.ok(['secrets', 'list'], { env })).stdout).toContain('KEY');
  expect((await laptop.ok(['whoami'], { env })).stdout).toContain(
    'to helper, with at most list access in the client app',
  );
  await laptop.ok(['check'], { env });
  for (const words of [
    ['secrets', 'get', 'KEY'],
    ['run', '--', 'env'],
    ['secrets', 'list', 'prod'],
    ['keys', 'list'],
  ])
    expect(await laptop.run(words, { env }), words.join(' ')).toMatchObject({ status: 1, stdout: '' });
  const { items } = await server.ok('GET', '/audit?action=secret.read');
  expect(items).toMatchObject([{ actorName: 'Dev (lent to helper)', outcome: 'refused' }]);
  const { url } = server;
  await laptop.ok(['logout']);
  expect((await laptop.run(['whoami', '--url', url], { env })).status).toBe(1);
});

test(
  'both streams are redacted, across writes and pauses, and the status passes through',
  { tags: 'quick' },
  async () => {
    const { keyward } = await start();
    const program = node(`const { writeSync } = require('fs');
    for (const sign of process.env.KEY + ' on ' + process.env.PORT + ' sk_l') {
      for (const fd of [1, 2]) writeSync(fd, sign);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    }
    process.exit(7)`);
    const text = '[keyward:KEY] on 3000 sk_l';
    expect(await keyward.run(['run', ...program])).toMatchObject({ status: 7, stdout: text, stderr: text });
    expect((await keyward.ok(['run', '--no-redact', '--', 'printenv', 'KEY'])).stdout).toBe(`${KEY}\n`);
    writeFiles(keyward.home, { '.keyward.json': {} });
    expect((await keyward.ok(['run', 'app', '--redact', '--files', '--', 'sh', '-c', 'cat "$KEY_FILE"'])).stdout).toBe(
      '[keyward:KEY]',
    );
  },
);

test('a prompt shows before its answer, and a restart redacts the new value', async () => {
  const { keyward, server } = await start();
  const command = keyward.spawn([
    'run',
    '--watch',
    ...node('process.stdout.write(process.env.KEY + " " + process.env.KEY.length + "? "); process.stdin.resume()'),
  ]);
  await command.waitFor(/18\? /);
  await server.ok('POST', '/clients/app/changes', { set: { KEY: 'the next one', PIN: '123' } });
  await command.waitFor(/12\? /);
  expect(await command.stop()).toMatchObject({
    stdout: '[keyward:KEY] 18? [keyward:KEY] 12? ',
    stderr: expect.stringContaining('too short or too common to redact: PIN.'),
  });
});

test('the streams behave as pipes do', async () => {
  const { sh } = await start();
  const both = `for n in 1 2 3; do echo "out $n"; echo "$KEY" > /dev/stderr; done`;
  expect((await sh(`keyward run -- sh -c '${both}' 2>&1`)).stdout).toBe(
    [1, 2, 3].map((n) => `out ${n}\n[keyward:KEY]\n`).join(''),
  );
  // A reader that leaves ends the program, a slow one loses nothing, and a daemon does not hold the command.
  expect((await sh('keyward run -- yes | head -n 1')).stdout).toBe('y\n');
  expect((await sh('keyward run -- head -c 5000000 /dev/zero | (sleep 2; wc -c)')).stdout.trim()).toBe('5000000');
  expect((await sh('keyward run -- head -c 100000 /dev/zero | (sleep 2; wc -c)')).stdout.trim()).toBe('100000');
  const daemon = await sh(`keyward run -- sh -c 'sleep 600 & echo $!'`);
  expect(process.kill(Number(daemon.stdout))).toBe(true);
  expect((await sh('PATH=/no-mkfifo keyward run -- /usr/bin/printenv KEY')).stdout).toBe('[keyward:KEY]\n');
  expect(await sh('keyward run -- no-such-program')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('not found'),
  });
  expect((await sh('keyward run -- echo lost > /dev/full')).status).toBe(1);
});

test('redacted text is saved back by no door', { tags: 'quick' }, async () => {
  const { server, sh } = await start();
  const { key } = await laptopOf(server);
  const value = 'https://app:[keyward:KEY]@host';
  const vault = {
    method: 'PATCH',
    headers: { 'x-vault-token': server.adminKey },
    body: JSON.stringify({ data: { KEY: value } }),
  };
  const answers = [
    await server.api('PUT', '/clients/app/secrets/KEY', { value }),
    await server.api('PUT', '/clients/app/personal/KEY', { value }, key),
    await server.api('POST', '/clients/app/changes', { set: { KEY: value } }),
    await server.api('POST', '/clients/app/import?dryRun=true&plain=true', `KEY=${value}`),
    await server.api('POST', '/replacements', { client: 'app', name: 'KEY', value }),
    await fetch(`${server.url}/v1/secret/data/app`, vault).then(async (answer) => ({
      status: answer.status,
      text: await answer.text(),
    })),
  ];
  for (const answer of answers)
    expect(answer).toMatchObject({ status: 400, text: expect.stringContaining('run --redact') });
  expect((await sh('keyward run -- printenv KEY | keyward secrets set KEY')).status).toBe(1);
  expect((await server.secrets()).KEY).toBe(KEY);
});
