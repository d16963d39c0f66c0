import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFile } from '@/test/support/clean-up';
import { Keyward } from '@/test/support/keyward';
import { run } from '@/test/support/process';
import { hasProgram, PYTHON } from '@/test/support/tools';

const SECRETS = { A: 'one' };
const PASSPHRASE = 'pässphrase of the test';
const given = (text) => ['--passphrase-file', temporaryFile(text)];
const sshKeyOf = ({ home }) => path.join(home, '.ssh/keyward_ed25519.key');

test(
  'a protected data directory needs both factors, also after its keys have been replaced',
  { tags: 'quick' },
  async () => {
    const keyward = await new Keyward({ oidc: { clientSecret: 'hunter2' } }).holding(SECRETS);
    await keyward.ok(['onboard', '--enc', ...given(`${PASSPHRASE}\n`)]);
    for (const command of ['rotate-key', 'rekey-database']) await keyward.ok([command, ...given(PASSPHRASE)]);
    expect(keyward.files()).toMatchObject({
      '.enckey': expect.stringMatching('^enc://'),
      '.dbkey': expect.stringMatching('^enc://'),
      'keyward.json': expect.stringMatching('"enc://'),
    });

    expect((await keyward.refusedStart()).stderr).toContain('A passphrase is needed');
    for (const args of [given('wrong'), [...given(PASSPHRASE), '--ssh-key', temporaryFile('another key')]])
      expect((await keyward.refusedStart(args)).stderr).toContain('wrong passphrase or SSH key');
    expect((await keyward.refusedStart([], { KEYWARD_KEY_PASSPHRASE: PASSPHRASE })).stderr).toContain(
      '--allow-env-secrets',
    );
    expect(await keyward.secrets(given(Buffer.from(`\ufeff${PASSPHRASE}\r\n`, 'utf16le')))).toEqual(SECRETS);
  },
);

test.runIf(hasProgram(PYTHON) && hasProgram('ssh-keygen'))(
  'on a terminal it is asked for twice without echo, and running it again changes it',
  async () => {
    const keyward = new Keyward();
    const first = keyward.onTerminal(['onboard', '--enc']);
    await first.answer(/New passphrase/, PASSPHRASE);
    await first.answer(/Repeat/, PASSPHRASE);
    expect(await first.ended).toMatchObject({ status: 0, output: expect.not.stringContaining(PASSPHRASE) });
    const sshKey = fs.readFileSync(sshKeyOf(keyward));
    expect((await run('ssh-keygen', ['-y', '-f', sshKeyOf(keyward)])).stdout).toMatch(/^ssh-ed25519 /);

    const second = keyward.onTerminal(['onboard', '--enc']);
    await second.answer(/Passphrase/, PASSPHRASE);
    await second.answer(/New passphrase/, 'another');
    await second.answer(/Repeat/, 'another');
    expect([(await second.ended).status, fs.readFileSync(sshKeyOf(keyward))]).toEqual([0, sshKey]);

    const server = keyward.onTerminal(['start', '--port', '0']);
    await server.answer(/Passphrase/, 'another');
    await server.waitFor(/is running at/);
    server.child.stdin.write('\x03');
    expect((await server.ended).status).toBe(0);
  },
);

test('a passphrase alone must have 32 characters, and without --enc nothing is asked', async () => {
  const keyward = new Keyward();
  await keyward.ok(['onboard']);
  const alone = (text) => ['--ssh-key', '', ...given(text)];
  expect(await keyward.run(['onboard', '--enc', ...alone('x'.repeat(31))])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('32 characters'),
  });
  await keyward.ok(['onboard', '--enc', ...alone('x'.repeat(32))]);
  await keyward.start(alone('x'.repeat(32)));
  expect(fs.existsSync(sshKeyOf(keyward))).toBe(false);
});
