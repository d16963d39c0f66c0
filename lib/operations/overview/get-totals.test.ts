import { expect, test } from 'vitest';
import { DAY, fromNow } from '@/lib/base/time';
import { deleteSecret } from '@/lib/operations/changes/delete-secret';
import { createClient } from '@/lib/operations/clients/create-client';
import { importSecrets } from '@/lib/operations/imports/import-secrets';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { newGate } from '@/test/support/gate';
import { getTotals } from './get-totals';

test('the totals leave out deleted secrets, and keys that are revoked or expired', async () => {
  const { store, issue } = await newGate();
  await createClient(store, OPERATOR, { name: 'counted' });
  await importSecrets(store, OPERATOR, { client: 'counted', bytes: Buffer.from('A=1\nB=2\nC=3'), dryRun: false });
  await deleteSecret(store, OPERATOR, { client: 'counted', name: 'B' });
  for (const expiresAt of [null, fromNow(DAY), fromNow(3 * DAY)]) await issue({ expiresAt });
  await revokeKeys(store, OPERATOR, { ids: [(await issue()).id], evenLastAdminKey: false });
  travel(2 * DAY);
  expect(await getTotals(store, OPERATOR)).toMatchObject({ clients: 1, secrets: 2, activeKeys: 2 });
});
