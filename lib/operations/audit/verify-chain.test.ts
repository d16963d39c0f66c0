import { expect, test } from 'vitest';
import { DAY } from '@/lib/base/time';
import { destroyDataKey } from '@/lib/operations/rotation/destroy-data-key';
import { replaceMasterKey } from '@/lib/operations/rotation/replace-master-key';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { events, manySecrets, put, rotate, storeWith, tamper } from '@/test/support/store';
import { archiveOldEvents } from './archive-events';
import { exportEvents } from './export-events';
import { makeCheckpoint, verifyChain } from './verify-chain';

const verify = (store, options) => verifyChain(store, OPERATOR, options);
const renumber = (from, to) => `UPDATE audit_events SET seq = ${to} WHERE seq = ${from}`;
const copy = (from, to) =>
  `INSERT INTO audit_events (seq, at, actor, action, outcome, details, hmac) SELECT ${to}, at, actor, action, outcome, details, hmac FROM audit_events WHERE seq = ${from}`;

/** Eight events. */
const shortLog = () => storeWith(manySecrets(5));

test.each([
  ['removed', ['DELETE FROM audit_events WHERE seq = 4'], 4],
  ['removed from the start', ['DELETE FROM audit_events WHERE seq = 1'], 1],
  ['reordered', [renumber(4, 99), renumber(5, 4), renumber(99, 5)], 4],
  ['inserted', [renumber(8, 9), copy(3, 8)], 8],
  ['added at the end', [copy(3, 9)], 9],
  ['cut off the end', ['DELETE FROM audit_events WHERE seq > 6'], 7],
  [
    'cut off with the head moved back',
    [
      'DELETE FROM audit_events WHERE seq > 6',
      'UPDATE state SET audit_seq = 6, audit_head = (SELECT hmac FROM audit_events WHERE seq = 6)',
    ],
    7,
  ],
])('verification names the first event that was %s', async (_kind, statements, firstBadSeq) => {
  const store = await shortLog();
  expect(await verify(store)).toMatchObject({ ok: true, events: 8, firstBadSeq: null });
  for (const statement of statements) await tamper(store, statement);
  expect(await verify(store)).toMatchObject({ ok: false, firstBadSeq });
});

test('a change to any column of an event is found', async () => {
  const store = await shortLog();
  const columns = [
    'at',
    'actor',
    'actor_name',
    'action',
    'target',
    'target_name',
    'client',
    'outcome',
    'ip',
    'details',
    'hmac',
  ];
  for (const column of columns) {
    const [{ original }] = await store.db.sql.all(`SELECT ${column} AS original FROM audit_events WHERE seq = 5`);
    await tamper(store, `UPDATE audit_events SET ${column} = ? WHERE seq = 5`, [
      column === 'at' ? new Date(1) : 'changed',
    ]);
    expect(await verify(store), column).toMatchObject({ ok: false, firstBadSeq: 5 });
    await tamper(store, `UPDATE audit_events SET ${column} = ? WHERE seq = 5`, [original]);
  }
  expect((await verify(store)).ok).toBe(true);
});

test('later events do not hide a cut', async () => {
  const store = await shortLog();
  await tamper(store, 'DELETE FROM audit_events WHERE seq > 6');
  await tamper(store, 'UPDATE state SET audit_seq = 6, audit_head = (SELECT hmac FROM audit_events WHERE seq = 6)');
  await put(store, 'A', '');
  expect(await verify(store)).toMatchObject({ ok: false, firstBadSeq: 7 });
});

test('only a checkpoint exposes a database that was put back as a whole', async () => {
  const store = await shortLog();
  const older = await store.db.orm.state.findFirst();
  await put(store, 'A', '');
  const checkpoint = await makeCheckpoint(store, OPERATOR);
  expect((await verify(store, { checkpoint })).ok).toBe(true);
  await store.db.transaction(({ orm }) =>
    orm.state.updateMany({ data: older }).then(() => orm.auditEvent.deleteMany({ where: { seq: 9 } })),
  );
  expect([(await verify(store)).ok, (await verify(store, { checkpoint })).ok]).toEqual([true, false]);
  await put(store, 'B', '');
  expect(await verify(store, { checkpoint })).toMatchObject({ ok: false, firstBadSeq: 9 });
});

test('archived events still verify and can be read, after both kinds of rotation', async () => {
  const store = await storeWith(manySecrets(2500), { auditRetentionDays: 30 });
  expect(await archiveOldEvents(store)).toBe(false);
  travel(40 * DAY);
  while (await archiveOldEvents(store));
  expect((await events(store)).map(({ action }) => action)).toEqual(['audit.archive', 'audit.archive']);
  await rotate(store);
  await destroyDataKey(store, OPERATOR, { version: 1 });
  await replaceMasterKey(store, OPERATOR, { newKey: 'cd'.repeat(32), dryRun: false });
  expect(await verify(store)).toMatchObject({ ok: true, events: 2509 });
  let text = '';
  for await (const piece of (
    await exportEvents(store, OPERATOR, { format: 'jsonl', archived: true, target: 'secret:app/S7' })
  ).content)
    text += piece;
  expect(JSON.parse(text)).toMatchObject({ seq: 10, action: 'secret.write' });
  await tamper(store, 'DELETE FROM audit_archives WHERE first_seq = 1');
  expect(await verify(store)).toMatchObject({ ok: false, firstBadSeq: 1 });
});
