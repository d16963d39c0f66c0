import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DAY, HOUR, SECOND } from '@/lib/base/time';
import { listRotations } from '@/lib/operations/rotation/list-rotations';
import { rotateOnSchedule } from '@/lib/operations/rotation/rotate-on-schedule';
import { findSignedInUser } from '@/lib/operations/users/sessions';
import { signInWithPassword } from '@/lib/operations/users/sign-in';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { events, put, rotate, storeWith } from '@/test/support/store';
import { firstAdmin, PASSWORD, visitorAt } from '@/test/support/users';
import { archiveOldEvents } from './archive-events';
import { chartEvents } from './chart-events';
import { describeClockJumps } from './clock-jumps';
import { exportEvents } from './export-events';
import { listEvents } from './list-events';
import { markReviewed } from './mark-reviewed';
import { verifyChain } from './verify-chain';

async function whileAhead(work) {
  travel(400 * DAY);
  const result = await work();
  travel(-400 * DAY);
  return result;
}

test('after a clock that was ahead, events have their real time and are found by it, and the jump is told', async () => {
  const store = await storeWith();
  expect(await describeClockJumps(store)).toEqual([]);
  await whileAhead(() => put(store, 'AHEAD', ''));
  expect(await describeClockJumps(store)).toEqual([expect.stringContaining('in the future')]);

  await put(store, 'AFTER', '');
  const today = { from: new Date(Date.now() - HOUR), to: new Date(Date.now() + HOUR) };
  expect((await events(store, today)).map(({ seq, action }) => `${seq} ${action}`)).toEqual([
    '5 secret.write',
    '4 audit.clock',
    '2 client.create',
    '1 keyring.create',
  ]);
  expect(await describeClockJumps(store)).toEqual([expect.stringContaining('jumped back')]);
  await markReviewed(store, OPERATOR, { seq: 5, note: '' });
  expect([await describeClockJumps(store), (await verifyChain(store, OPERATOR)).ok]).toEqual([[], true]);
});

test('clocks that differ by a few seconds are no jump', async () => {
  const store = await storeWith();
  travel(-5 * SECOND);
  await put(store, 'A', '');
  expect(await events(store, { action: 'audit.clock' })).toEqual([]);
});

test.each([8, 70])(
  'after %i random moves of the clock, pages, exports and charts agree with each event’s time',
  async (count) => {
    const store = await storeWith();
    const start = Date.now();
    const hour = fc.integer({ min: -50, max: 50 }).map((hours) => new Date(start + hours * HOUR));
    for (const time of fc.sample(hour, count)) {
      travel(time - Date.now());
      await put(store, 'A', '');
    }
    const seqs = (some) => some.map(({ seq }) => seq);
    const check = async (from, to) => {
      const expected = seqs((await events(store)).filter(({ at }) => new Date(at) >= from && new Date(at) < to));
      const paged = [];
      for (let cursor; cursor !== null;) {
        const { items, nextCursor } = await listEvents(store, OPERATOR, { from, to, cursor, limit: 7 });
        paged.push(...seqs(items));
        cursor = nextCursor && Number(nextCursor);
      }
      const bars = await chartEvents(store, OPERATOR, { from, to });
      let text = '';
      for await (const piece of (await exportEvents(store, OPERATOR, { format: 'jsonl', from, to })).content)
        text += piece;
      const exported = seqs(text.split('\n').filter(Boolean).map(JSON.parse)).reverse();
      expect([paged, exported, bars.reduce((sum, bar) => sum + bar.count, 0)]).toEqual([
        expected,
        expected,
        expected.length,
      ]);
    };
    await fc.assert(fc.asyncProperty(hour, hour, check), { numRuns: 25 });
  },
);

test('events from the future do not hold up archiving, or leave a hole in it', async () => {
  const store = await storeWith({}, { auditRetentionDays: 30 });
  await whileAhead(() => put(store, 'AHEAD', ''));
  await put(store, 'AFTER', '');
  travel(40 * DAY);
  await put(store, 'RECENT', '');
  while (await archiveOldEvents(store));
  expect((await events(store)).map(({ seq }) => seq)).toEqual([7, 6]);
  expect(await verifyChain(store, OPERATOR)).toMatchObject({ ok: true, events: 7 });
});

test('a session, a lock-out and a rotation from the future hold nothing up', async () => {
  const store = await storeWith({ A: 'one' }, { rotateEveryDays: 30 });
  const signIn = (password) =>
    signInWithPassword(store, visitorAt(), { email: 'admin@example.com', password, code: '' });
  const { token } = await whileAhead(async () => {
    const session = await firstAdmin(store);
    for (let guess = 0; guess < 5; guess++) await signIn('wrong').catch(() => {});
    await rotate(store);
    return session;
  });
  expect(await findSignedInUser(store, token, null)).toBeUndefined();
  await signIn(PASSWORD);
  await rotateOnSchedule(store);
  expect((await listRotations(store, OPERATOR, { limit: 1 })).items).toMatchObject([{ reason: 'scheduled' }]);
});
