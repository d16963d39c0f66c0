import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { keyCommandPlaintext } from '@/lib/operations/custody/key-command';
import { temporaryFile, temporaryFolder } from '@/test/support/clean-up';
import { Keyward } from '@/test/support/keyward';
import { run } from '@/test/support/process';
import { hasProgram } from '@/test/support/tools';

const KEY = 'c4'.repeat(32);

test('the key comes from a command that runs once, and no file holds it', { tags: 'quick' }, async () => {
  const [keyward, runs] = [new Keyward(), temporaryFile('')];
  const flag = ['--master-key-command', `echo >> ${runs}; cat ${temporaryFile(`${KEY}\r\n`)} # pin-4711`];
  await keyward.holding({ A: 'a' }, flag);
  expect(fs.readFileSync(runs, 'utf8')).toBe('\n');
  expect(keyward.has('.enckey')).toBe(false);
  expect(await keyward.secrets(['--master-key-file', temporaryFile(KEY)])).toEqual({ A: 'a' });

  const { output } = await keyward.ok(['doctor'], { env: { KEYWARD_MASTER_KEY_COMMAND: flag[1] } });
  expect(output).toContain('From the output of --master-key-command');
  expect(output).not.toMatch(/pin-4711|c4c4c4/);

  expect((await keyward.run(['rotate-key', ...flag])).stderr).toContain('give it with --new-key-file');
  const rotated = await keyward.ok(['rotate-key', ...flag, '--new-key-file', temporaryFile('d5'.repeat(32))]);
  expect(rotated.stdout).toContain('Put the new master key in the output of --master-key-command');
  expect((await keyward.refusedStart(flag)).stderr).toContain('does not open the keyring');
});

test.each([
  [`echo ${KEY}; echo ${KEY} >&2; exit 3`, 'ended with status 3'],
  ['no-such-program --pin 4711', 'not found'],
  ['true', 'printed nothing'],
  ['', 'is empty'],
  [`echo Unlocked; echo ${KEY}`, 'several lines'],
  [`printf '\\033[1m${KEY}'`, 'control characters'],
  [`printf '\\377\\001\\200'`, 'binary'],
  ['yes', 'far more than a key'],
  ['echo short', 'holds 5 characters'],
])('a start with the command "%s" is refused, and makes no key of its own', async (command, why) => {
  const keyward = new Keyward();
  const { status, output } = await keyward.refusedStart(['--master-key-command', command]);
  expect([status, output]).toEqual([1, expect.stringContaining(why)]);
  expect(output).not.toMatch(/4711|c4c4c4/);
  expect(fs.existsSync(keyward.dataDir)).toBe(false);
});

test('a command and a file are not both taken', async () => {
  const { status, stderr } = await new Keyward().run(['doctor', '--master-key-command', 'x', '--master-key-file', 'y']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('cannot be used with')]);
});

test('a command that hangs is given up, and a helper that it leaves behind is not waited for', async () => {
  await expect(keyCommandPlaintext('exec sleep 60', 0.1)).rejects.toThrow('did not end in 0.1 seconds');
  expect(await keyCommandPlaintext(`sleep 8 & echo ${KEY}`, 7)).toBe(KEY);
});

test.runIf(hasProgram('softhsm2-util') && hasProgram('pkcs11-tool'))(
  'the manual’s recipe keeps the key under SoftHSM',
  async () => {
    const [keyward, tokens] = [new Keyward(), temporaryFolder()];
    const env = { SOFTHSM2_CONF: temporaryFile(`directories.tokendir = ${tokens}\n`), HSM_PIN: '471108' };
    const sh = (script, more) => run('sh', ['-ec', script], keyward.options({ ...env, ...more }));
    await sh('softhsm2-util --init-token --free --label keyward --pin "$HSM_PIN" --so-pin 12345678');
    const recipe = fs.readFileSync('docs/master-key-command.md', 'utf8').split('## An HSM')[1];
    const [[, once], [, script]] = recipe.matchAll(/```sh\n([^]*?)```/g);
    expect(await sh(once)).toMatchObject({ status: 0 });
    fs.writeFileSync(path.join(keyward.home, 'open-key'), script, { mode: 0o700 });

    const flag = ['--master-key-command', './open-key'];
    let server = await keyward.start(flag, { env });
    await server.fill({ A: 'a' });
    await server.stop();
    server = await keyward.start(flag, { env });
    expect(await server.secrets()).toEqual({ A: 'a' });
    await server.stop();

    const key = (await sh('./open-key')).stdout.trim();
    expect(key).toMatch(/^[0-9a-f]{64}$/);
    expect((await sh(`grep -rl ${key} . ${tokens}`)).status).toBe(1);
    const refused = await keyward.refusedStart(flag, { ...env, HSM_PIN: '000000' });
    expect(refused.stderr).toContain('The master key command ended with status 1');
  },
);
