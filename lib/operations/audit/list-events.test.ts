import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { HOUR } from '@/lib/base/time';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { events, get, put, storeWith } from '@/test/support/store';
import { chartEvents } from './chart-events';
import { exportEvents } from './export-events';
import { listEvents } from './list-events';
import { getReviewState, markReviewed } from './mark-reviewed';

const key = { kind: 'key', id: 'k', label: '=HYPERLINK("x")', tier: 'client', client: 'app', ip: '192.0.2.7' };

/** Five events at first, an hour later three by the key (the last refused), and an hour after that one more read. */
async function busyStore() {
  const store = await storeWith({ A: 'hunter2', B: 'hunter2' });
  const { id: clientId } = await store.db.orm.client.findFirst();
  travel(HOUR);
  const from = new Date();
  for (const client of ['app', 'app', 'other'])
    await readSecretPlaintext(store, { ...key, clientId }, { client, name: 'A' }).catch(() => {});
  travel(HOUR);
  const to = new Date();
  await get(store, 'B');
  return { store, from, to };
}

test('filters and pages find exactly the events that match, newest first', async () => {
  const { store, from, to } = await busyStore();
  const found = async (filter) => (await events(store, filter)).map(({ seq }) => seq);
  expect(await found({ from, to })).toEqual([8, 7, 6]);
  expect(await found({ actor: 'key:k', outcome: 'success' })).toEqual([7, 6]);
  expect(await found({ target: 'secret:app/B', action: 'secret.read' })).toEqual([9]);
  expect(await found({ target: 'client:app', after: 5 })).toEqual([9, 7, 6]);
  expect(await found({ actor: "' OR 1=1 --" })).toEqual([]);
  expect(await listEvents(store, OPERATOR, { limit: 2, cursor: 8 })).toMatchObject({
    items: [{ seq: 7 }, { seq: 6 }],
    nextCursor: '6',
  });
});

test('each bar of the chart counts the events that its range lists', async () => {
  const { store } = await busyStore();
  for (const [filter, total] of [
    [{}, 9],
    [{ action: 'secret.read' }, 4],
  ]) {
    const bars = await chartEvents(store, OPERATOR, filter);
    expect(bars.reduce((sum, { count }) => sum + count, 0)).toBe(total);
    for (const { from, to, count } of bars)
      expect(await events(store, { ...filter, from: new Date(from), to: new Date(to) })).toHaveLength(count);
  }
});

test('an export is on record, holds no value, and keeps a formula as text', async () => {
  const { store } = await busyStore();
  let text = '';
  for await (const piece of (await exportEvents(store, OPERATOR, { format: 'csv' })).content) text += piece;
  const rows = parse(text, { columns: true });
  expect([rows.length, rows[5].actorName]).toEqual([9, `'${key.label}`]);
  expect(text).not.toContain('hunter2');
  expect((await events(store))[0].action).toBe('audit.export');
});

test('a review mark is an event, moves only forward, and leaves only what is new', async () => {
  const store = await storeWith();
  await markReviewed(store, OPERATOR, { seq: 2, note: 'Fine' });
  expect(await getReviewState(store, OPERATOR)).toMatchObject({
    unreviewed: 0,
    lastMark: { details: { upTo: 2, note: 'Fine' } },
  });
  await put(store, 'A', '');
  expect((await getReviewState(store, OPERATOR)).unreviewed).toBe(1);
  for (const seq of [1, 99])
    await expect(markReviewed(store, OPERATOR, { seq, note: '' })).rejects.toThrow(String(seq));
});
