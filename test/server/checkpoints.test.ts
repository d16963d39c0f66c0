import fs from 'node:fs';
import { expect, test } from 'vitest';
import { Keyward } from '@/test/support/keyward';

const MEGABYTE = 1_000_000;
const size = (keyward, name) => fs.statSync(keyward.file(name)).size;

test('a running server copies SQLite’s log into the file and uses it again, and leaves none behind', async () => {
  const keyward = new Keyward();
  const server = await keyward.start();
  await server.fill({ A: 'one' });
  const value = 'x'.repeat(MEGABYTE / 4);
  for (let index = 0; index < 120; index++) await server.ok('PUT', `/clients/app/secrets/S${index}`, { value });
  await expect.poll(() => size(keyward, 'keyward.db')).toBeGreaterThan(30 * MEGABYTE);
  expect(size(keyward, 'keyward.db-wal')).toBeLessThan(size(keyward, 'keyward.db'));

  expect((await server.stop()).status).toBe(0);
  expect(keyward.has('keyward.db-wal')).toBe(false);
  expect(Object.keys(await keyward.secrets())).toHaveLength(121);
});
