import { expect, test } from 'vitest';
import { DAY } from '@/lib/base/time';
import { archiveOldEvents } from '@/lib/operations/audit/archive-events';
import { changeSecrets } from '@/lib/operations/changes/edit-secrets';
import { setPersonal } from '@/lib/operations/personal/set-personal';
import { createRequest } from '@/lib/operations/requests/change-request';
import { beginRotation } from '@/lib/operations/sources/rotate-source';
import { allowOnSource } from '@/lib/operations/sources/source-row';
import { createUpstream } from '@/lib/operations/upstreams/change-upstream';
import { beginSecondFactor } from '@/lib/operations/users/second-factor';
import { createWebhookPlaintext } from '@/lib/operations/webhooks/change-webhook';
import { parse } from '@/lib/pure/schemas/common';
import { newWebhook } from '@/lib/pure/schemas/webhooks';
import { tables } from '@/lib/store/db/tables';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { addTrust } from '@/test/support/logins';
import { SYNC_BODY } from '@/test/support/platforms';
import { replacing } from '@/test/support/replacements';
import { sourceBody } from '@/test/support/source-servers';
import { SOURCE, storeWithSource } from '@/test/support/sources';
import { put, rotate, storeWith } from '@/test/support/store';
import { syncTo } from '@/test/support/syncs';
import { firstAdmin } from '@/test/support/users';
import { envelopeColumns } from './envelope-columns';

/** Looks at the data itself, in every text column of every table. */
async function keyVersionsFound(store) {
  const found = {};
  for (const { name: table, columns } of tables) {
    for (const { name } of columns.filter(({ type }) => type === 'String')) {
      const rows = await store.db.sql.all(
        `SELECT "${name}" AS content FROM "${table}" WHERE "${name}" LIKE '%keyVersion%salt%'`,
      );
      if (rows.length > 0)
        found[`${table}.${name}`] = [...new Set(rows.map(({ content }) => JSON.parse(content).keyVersion))];
    }
  }
  return found;
}

test('every column that holds envelopes is on the list, and a rotation moves them all', async () => {
  const store = await storeWith({ A: 'old version' }, { auditRetentionDays: 1 });
  await put(store, 'A', 'new version');
  const { caller } = await firstAdmin(store);
  await beginSecondFactor(store, caller);
  await setPersonal(store, caller, { client: 'app', name: 'A', value: 'mine' });
  await addTrust(store, { name: 'ci', issuer: 'https://ci.example.com', audience: 'a', claims: { sub: 'job' } });
  await storeWithSource({ body: sourceBody('redis://127.0.0.1') }, {}, store);
  await beginRotation(store, OPERATOR, await allowOnSource(store, OPERATOR, 'source.rotate', SOURCE), {});
  await createWebhookPlaintext(store, OPERATOR, parse(newWebhook, { url: 'http://127.0.0.1', actions: ['*'] }));
  await syncTo(store, { body: SYNC_BODY });
  await put(store, 'TOKEN', 'token');
  await replacing(store).start({ name: 'TOKEN' });
  await createUpstream(store, OPERATOR, { name: 'api', baseUrl: 'http://127.0.0.1', client: 'app', secret: 'TOKEN' });
  await changeSecrets(store, caller, { client: 'app', set: [['A', { value: 'proposed' }]], propose: true });
  await createRequest(store, caller, { client: 'app', names: ['A'], origin: '' });
  travel(3 * DAY);
  await archiveOldEvents(store);
  await rotate(store);
  const listed = Object.fromEntries(envelopeColumns.map(({ table, column }) => [`${table}.${column}`, [2]]));
  expect(await keyVersionsFound(store)).toEqual({ ...listed, 'keyring.value': [0] });
});

test('a table with a key_version column has a column on the list', () => {
  const versioned = tables.filter(({ columns }) => columns.some(({ name }) => name === 'key_version'));
  expect(envelopeColumns.map(({ table }) => table)).toEqual(versioned.map(({ name }) => name));
});
