// @module-tag quick
import { expect, test } from 'vitest';
import { Keyward } from '@/test/support/keyward';
import { freePort } from '@/test/support/network';

test('wrong usage is status 2 and a failure 1, each a sentence on standard error that repeats no key', async () => {
  const keyward = new Keyward();
  const key = 'ab'.repeat(32);
  keyward.aimAt({ url: `http://127.0.0.1:${await freePort()}`, adminKey: `sk-cap-${'A'.repeat(52)}` });
  const cases = [
    [['nonsense'], 2],
    [['start', '--port', 'many'], 2],
    [['rotate-key', `--new-kye=${key}`], 2],
    [['secrets', 'set', 'app', 'NAME', 'hunter2'], 2],
    [['rotate-key'], 1],
    [['audit', 'verify'], 1],
    [['restore', 'missing.backup'], 1],
    [['secrets', 'list', 'app'], 1],
    [['run', 'app', '--', 'echo', 'started'], 1],
  ];
  for (const [args, status] of cases) {
    expect(await keyward.run(args), args.join(' ')).toMatchObject({
      status,
      stdout: '',
      stderr: expect.not.stringMatching(new RegExp(`^$|\\n +at |hunter2|${key}`)),
    });
  }
});
