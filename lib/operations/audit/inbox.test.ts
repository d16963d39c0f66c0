import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { listHolders } from '@/lib/operations/holders/list-holders';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { MOST_WAITING } from '@/lib/store/chain/file-events';
import { OPERATOR } from '@/lib/store/rights/caller';
import { repairHalfWrites } from '@/lib/upgrades/repair-half-writes';
import { events, get, newStore, put, storeWith, tamper } from '@/test/support/store';
import { keyCaller } from '@/test/support/users';
import { exportEvents } from './export-events';
import { verifyChain } from './verify-chain';

const COLUMNS = 'at, actor, actor_name, action, target, target_name, client, outcome, ip, details, hmac';
const crowd = (length, read) => Promise.all(Array.from({ length }, read));
const waiting = (store) => store.db.orm.auditInbox.count();

async function withFiveWaiting() {
  const store = await storeWith({ A: 'one' });
  const key = await keyCaller(store, { client: 'app' });
  await crowd(5, () => readSecretPlaintext(store, key, { client: 'app', name: 'A' }));
  expect(await waiting(store)).toBe(5);
  return store;
}

test('a read that comes alone is filed at once', async () => {
  const store = await storeWith({ A: 'one' });
  await get(store, 'A');
  expect(await waiting(store)).toBe(0);
});

test.each([
  ['the log', async (store) => (await events(store, { action: 'secret.read' })).length, 5],
  [
    'holders',
    async (store) => (await listHolders(store, OPERATOR, { client: 'app', name: 'A', limit: 9 })).items.length,
    1,
  ],
  [
    'an export',
    async (store) =>
      (await text((await exportEvents(store, OPERATOR, { format: 'csv' })).content)).match(/secret\.read/g).length,
    5,
  ],
  ['a write', async (store) => (await put(store, 'A', 'two')).version, 2],
])('reads that wait in the inbox are filed for %s, on any server', async (_name, work, expected) => {
  const store = await newStore({ location: (await withFiveWaiting()).location });
  expect([await work(store), await waiting(store)]).toEqual([expected, 0]);
  expect(await verifyChain(store, OPERATOR)).toMatchObject({ ok: true });
});

test('the inbox never passes its bound', async () => {
  const store = await storeWith({ A: 'one' });
  const sizes = [];
  for (let round = 0; round < 9; round++) {
    await crowd(MOST_WAITING / 8, () => get(store, 'A'));
    sizes.push(await waiting(store));
  }
  expect(Math.max(...sizes)).toBeLessThanOrEqual(MOST_WAITING);
  expect(sizes.at(-1)).toBeLessThan(sizes.at(-2));
  expect(await store.db.orm.auditEvent.count({ where: { action: 'secret.read' } })).toBe(9000 - sizes.at(-1));
});

test('verification reads the inbox without writing', async () => {
  const store = await withFiveWaiting();
  expect([await verifyChain(store, OPERATOR), await waiting(store)]).toMatchObject([{ ok: true, events: 10 }, 5]);
});

test.each([
  ['changed in the inbox', ["UPDATE audit_inbox SET actor = 'system' WHERE seq = 8"], 8],
  ['removed from it', ['DELETE FROM audit_inbox WHERE seq = 8'], 8],
  ['hidden in it', ['UPDATE state SET audit_waiting = 0'], 6],
  [
    'moved back into it',
    [
      `INSERT INTO audit_inbox (seq, ${COLUMNS}) SELECT seq, ${COLUMNS} FROM audit_events WHERE seq = 3`,
      'DELETE FROM audit_events WHERE seq = 3',
    ],
    3,
  ],
])('verification finds an event that was %s', async (_name, statements, firstBadSeq) => {
  const store = await withFiveWaiting();
  for (const statement of statements) await tamper(store, statement);
  expect(await verifyChain(store, OPERATOR)).toMatchObject({ ok: false, firstBadSeq });
});

test('reads do not go round half of an earlier write by way of the inbox, so it can still be repaired', async () => {
  const store = await storeWith({ A: 'one' });
  await tamper(
    store,
    `INSERT INTO audit_events (seq, ${COLUMNS}) SELECT 5, ${COLUMNS} FROM audit_events WHERE seq = 2`,
  );
  await expect(crowd(5, () => get(store, 'A'))).rejects.toThrow('keyward repair');
  await repairHalfWrites(store, OPERATOR);
  await crowd(5, () => get(store, 'A'));
  expect(await events(store, { action: 'secret.read' })).toHaveLength(5);
});
