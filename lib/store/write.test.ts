import { expect, test } from 'vitest';
import { verifyChain } from '@/lib/operations/audit/verify-chain';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { OPERATOR } from '@/lib/store/rights/caller';
import { dialect } from '@/test/support/databases';
import { events, get, getAll, newStore, put, storeWith, tamper } from '@/test/support/store';
import { write } from './write';

test('writers on two connections leave one unbroken chain', async () => {
  const one = await storeWith();
  const two = await newStore({ location: one.location });
  await Promise.all(Array.from({ length: 40 }, (_, index) => put(index % 2 ? one : two, 'SHARED', String(index))));
  expect(await verifyChain(one, OPERATOR)).toMatchObject({ ok: true, events: 42 });
  expect((await events(two, { action: 'secret.write' })).map(({ details }) => details.version)).toEqual(
    Array.from({ length: 40 }, (_, index) => 40 - index),
  );
});

test('a write that fails leaves no change and no event, is never seen, and takes no other write with it', async () => {
  const store = await storeWith();
  let other;
  const failing = write(store, async (tx) => {
    await tx.orm.client.updateMany({ data: { name: 'renamed' } });
    tx.record(OPERATOR, { action: 'client.delete' });
    other = put(store, 'A', 'kept');
    expect((await store.db.orm.client.findFirst()).name).toBe('app');
    throw new Error('stopped');
  });
  await expect(failing).rejects.toThrow('stopped');
  await other;
  expect(await get(store, 'A')).toBe('kept');
  expect(await events(store, { action: 'client.delete' })).toEqual([]);
});

test('when an event cannot be written, its action does not happen and no secret is released', async () => {
  const store = await storeWith({ A: 'one' });
  await tamper(store, 'ALTER TABLE audit_events RENAME TO elsewhere');
  for (const attempt of [
    () => get(store, 'A'),
    () => getAll(store),
    () => put(store, 'A', 'two'),
    () => issueKey(store, OPERATOR, { label: 'x', tier: 'admin' }),
  ]) {
    await expect(attempt()).rejects.toThrow();
  }
  await tamper(store, 'ALTER TABLE elsewhere RENAME TO audit_events');
  expect([await get(store, 'A'), await store.db.orm.apiKey.count()]).toEqual(['one', 0]);
  expect((await verifyChain(store, OPERATOR)).ok).toBe(true);
});

test.runIf(dialect === 'sqlite')(
  'on a full disk, every read that was answered is on record, and work goes on once there is room',
  async () => {
    const store = await storeWith({ A: 'one' });
    const limitPages = (pages) => store.db.transaction(({ sql }) => sql.all(`PRAGMA max_page_count = ${pages}`));
    await limitPages(1);
    let answered = 0;
    const readUntilFull = async () => {
      while (answered < 1000 && (await get(store, 'A'))) answered++;
    };
    await expect(readUntilFull()).rejects.toThrow(/full/);
    await limitPages(1_000_000);
    expect(await events(store, { action: 'secret.read' })).toHaveLength(answered);
    expect(await get(store, 'A')).toBe('one');
  },
);

test('the wrong master key does not open a store', async () => {
  const { location } = await newStore();
  await expect(newStore({ location, masterKey: 'ee'.repeat(32) })).rejects.toThrow('does not open the keyring');
});

test('an event has a bounded size, whatever is put into it', async () => {
  const store = await newStore();
  const long = `\0${'x'.repeat(100_000)}`;
  await write(store, (tx) =>
    tx.record(OPERATOR, {
      action: 'secret.import',
      target: long,
      targetName: long,
      details: { text: long, list: Array(5000).fill('NAME') },
    }),
  );
  expect(JSON.stringify((await events(store))[0]).length).toBeLessThan(4000);
  expect((await verifyChain(store, OPERATOR)).ok).toBe(true);
});
