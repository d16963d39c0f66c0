import { expect, test } from 'vitest';
import { DAY } from '@/lib/base/time';
import { deleteSecret } from '@/lib/operations/changes/delete-secret';
import { createClient } from '@/lib/operations/clients/create-client';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { newStore, put } from '@/test/support/store';
import { startJobs } from './jobs';

test('a server purges, archives and rotates by itself when each is due', async () => {
  const store = await newStore({ auditRetentionDays: 30, rotateEveryDays: 30 });
  await createClient(store, OPERATOR, { name: 'app' });
  await put(store, 'KEPT', 'one');
  await put(store, 'GONE', 'two');
  await deleteSecret(store, OPERATOR, { client: 'app', name: 'GONE' });
  travel(40 * DAY);
  const stop = startJobs(store);
  try {
    await expect.poll(() => store.db.orm.auditArchive.count()).toBe(1);
    await expect.poll(() => store.db.orm.secretVersion.findMany()).toMatchObject([{ name: 'KEPT', keyVersion: 2 }]);
  } finally {
    await stop();
  }
});
