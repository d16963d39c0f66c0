import { expect, test } from 'vitest';
import { DAY } from '@/lib/base/time';
import { archiveOldEvents } from '@/lib/operations/audit/archive-events';
import { verifyChain } from '@/lib/operations/audit/verify-chain';
import { deleteSecret, undeleteSecret } from '@/lib/operations/changes/delete-secret';
import { purgeSecret } from '@/lib/operations/changes/purge-secret';
import { createClient } from '@/lib/operations/clients/create-client';
import { deleteClient } from '@/lib/operations/clients/delete-client';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { stopAfter } from '@/test/support/half-write';
import { events, get, getAll, importText, manySecrets, put, storeWith, tamper } from '@/test/support/store';
import { describeHalfWrites, findHalfWrites } from './half-writes';
import { repairHalfWrites } from './repair-half-writes';

const found = async (store) => describeHalfWrites(await findHalfWrites(store, OPERATOR));
const ref = (name) => ({ client: 'app', name });

/** Repairs, and returns the details of what went on record. A second repair finds nothing. */
async function repair(store) {
  expect(await repairHalfWrites(store, OPERATOR)).not.toEqual([]);
  expect([await found(store), await repairHalfWrites(store, OPERATOR)]).toEqual([[], []]);
  expect(await verifyChain(store, OPERATOR)).toMatchObject({ ok: true });
  return (await events(store, { action: 'database.repair' })).map(({ details }) => details);
}

test('a value that took effect with no event stays, and goes on record', async () => {
  const store = await storeWith({ A: 'one' });
  await stopAfter(store, /INTO "secrets"/, () => put(store, 'A', 'two'));
  expect(await found(store)).toEqual(['app/A version 2 took effect with no audit event.']);
  expect(await repair(store)).toMatchObject([{ found: 'a write with no event', version: 2, by: 'operator' }]);
  expect([await get(store, 'A'), await get(store, 'A', 1)]).toEqual(['two', 'one']);
});

test('a version that never took effect joins the history, programs get what they got, and writes work again', async () => {
  const store = await storeWith({ A: 'one', GONE: 'old' });
  await deleteSecret(store, OPERATOR, ref('GONE'));
  await stopAfter(store, /INTO "client_secrets"/, () => put(store, 'A', 'two'));
  await stopAfter(store, /INTO "client_secrets"/, () => put(store, 'NEW', 'first'));
  await stopAfter(store, /INTO "client_secrets"/, () => put(store, 'GONE', 'again'));
  await expect(put(store, 'A', 'three')).rejects.toThrow('keyward repair');
  expect(await found(store)).toHaveLength(3);

  expect(await repair(store)).toHaveLength(3);
  expect([await getAll(store), await get(store, 'A', 2)]).toEqual([{ A: 'one' }, 'two']);
  for (const name of ['NEW', 'GONE']) await undeleteSecret(store, OPERATOR, ref(name));
  await put(store, 'A', 'three');
  expect([await getAll(store), await get(store, 'GONE', 2)]).toEqual([
    { A: 'three', NEW: 'first', GONE: 'old' },
    'again',
  ]);
});

test('events past the head join the chain, and reads and writes work again', async () => {
  const store = await storeWith({ A: 'one' });
  const imported = manySecrets(600);
  await stopAfter(store, /UPDATE state/, () => importText(store, JSON.stringify(imported)), { before: true });
  await expect(get(store, 'A')).rejects.toThrow('keyward repair');
  expect(await found(store)).toEqual([expect.stringContaining('Events 5 to 605 are past the end of the audit chain,')]);
  expect(await repair(store)).toMatchObject([{ firstSeq: 5, lastSeq: 605 }]);
  expect(await getAll(store)).toEqual({ A: 'one', ...imported });
});

test('an unsigned event past the head stops blocking, but a repair does not vouch for it', async () => {
  const store = await storeWith({ A: 'one' });
  const columns = 'at, actor, action, outcome, details, hmac';
  await tamper(
    store,
    `INSERT INTO audit_events (seq, ${columns}) SELECT 5, ${columns} FROM audit_events WHERE seq = 2`,
  );
  expect(await repairHalfWrites(store, OPERATOR)).toEqual([expect.stringContaining('not signed by Keyward')]);
  expect(await get(store, 'A')).toBe('one');
  expect(await verifyChain(store, OPERATOR)).toMatchObject({ ok: false, firstBadSeq: 5 });
});

test('events that were archived and not removed are kept once', async () => {
  const store = await storeWith({ A: 'one' }, { auditRetentionDays: 1 });
  travel(3 * DAY);
  await stopAfter(store, /DELETE FROM audit_events/, () => archiveOldEvents(store), { before: true });
  expect(await found(store)).toEqual(['Events 1 to 4 are both live and archived.']);
  expect(await repair(store)).toMatchObject([{ firstSeq: 1, lastSeq: 4 }]);
});

test('archives, odd names and names that were used before neither raise an alarm nor hide a write', async () => {
  const store = await storeWith({ A: 'one', 'sk-cap-AAAAAAAAAAAA': 'x' }, { auditRetentionDays: 1 });
  travel(3 * DAY);
  await archiveOldEvents(store);
  expect(await found(store)).toEqual([]);

  await deleteSecret(store, OPERATOR, ref('A'));
  await purgeSecret(store, OPERATOR, ref('A'));
  await stopAfter(store, /INTO "secrets"/, () => put(store, 'A', 'two'));
  expect(await found(store)).toEqual(['app/A version 1 took effect with no audit event.']);

  await put(store, 'B', 'one');
  await deleteClient(store, OPERATOR, { client: 'app' });
  await createClient(store, OPERATOR, { name: 'app' });
  await stopAfter(store, /INTO "secrets"/, () => put(store, 'B', 'two'));
  expect(await found(store)).toEqual(['app/B version 1 took effect with no audit event.']);
});
