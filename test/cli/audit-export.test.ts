// @module-tag quick
import { expect, test } from 'vitest';
import { DAY } from '@/lib/base/time';
import { archiveOldEvents } from '@/lib/operations/audit/archive-events';
import { temporaryFile } from '@/test/support/clean-up';
import { travel } from '@/test/support/clock';
import { Keyward } from '@/test/support/keyward';
import { personalKey } from '@/test/support/logins';
import { serve } from '@/test/support/network';
import { inspect } from '@/test/support/offline';
import { run } from '@/test/support/process';
import { firstAdmin, joined } from '@/test/support/users';

test('an auditor exports the log from their own machine, archives included, and no other personal key does', async () => {
  const keyward = await new Keyward({ audit: { retentionDays: 1 } }).holding({ A: 'a' });
  const keys = await inspect(keyward, async (store) => {
    const users = [await firstAdmin(store), await joined(store, 'auditor'), await joined(store, 'member')];
    const made = [];
    for (const { caller: user } of users) made.push((await personalKey(store, user)).key);
    travel(3 * DAY);
    while (await archiveOldEvents(store));
    return made;
  });
  const server = await keyward.start();
  expect((await server.ok('GET', '/audit?action=secret.write')).items).toEqual([]);
  const args = ['audit', 'export', '--action', 'secret.write', '--format', 'csv'];
  const { stdout: onTheServer } = await keyward.ok(args);
  expect(onTheServer).toContain('secret:app/A');

  const laptop = new Keyward();
  const oneFile = temporaryFile(await (await fetch(`${server.url}/cli/keyward.mjs`)).text(), 'keyward.mjs');
  laptop.aimAt(server, keys[1]);
  expect((await laptop.ok(args)).stdout).toBe(onTheServer);
  expect((await run(process.execPath, [oneFile, ...args], laptop.options())).stdout).toBe(onTheServer);
  expect((await server.ok('GET', '/audit?action=audit.export')).items[0].actor).toBe('user:second-auditor@example.com');
  for (const key of [keys[0], keys[2]]) {
    laptop.aimAt(server, key);
    expect(await laptop.run(args)).toMatchObject({ status: 1, stdout: '' });
  }
});

test('an export that is cut off fails', async () => {
  const port = await serve((_request, response) => response.write('{"seq":1}\n', () => response.destroy()));
  const laptop = new Keyward();
  laptop.aimAt({ url: `http://127.0.0.1:${port}` }, `sk-cap-${'A'.repeat(52)}`);
  expect(await laptop.run(['audit', 'export'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('ECONNRESET'),
  });
});
