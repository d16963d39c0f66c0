import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { ago, DAY } from '@/lib/base/time';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { sentenceOf } from '@/lib/pure/sentence';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, include, storeOf, undo, valuesOf } from '@/test/support/changes';
import { travel, travelToNoon } from '@/test/support/clock';
import { events, get } from '@/test/support/store';
import { keyCaller, memberWith } from '@/test/support/users';
import { archiveOldEvents } from './archive-events';
import { chartEvents } from './chart-events';
import { explainGaps } from './explain-gaps';
import { exportEvents } from './export-events';
import { listEvents } from './list-events';
import { listLines } from './list-lines';

const lines = (found) => found.map(({ action, target }) => `${action} ${target}`).reverse();
async function exported(store, filter) {
  const { content } = await exportEvents(store, OPERATOR, { format: 'jsonl', ...filter });
  return lines(
    (await text(content))
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
      .reverse(),
  );
}

/** The page, the chart and both kinds of export agree. */
async function history(store, target) {
  const found = lines(await events(store, { target }));
  for (const archived of [false, true]) expect(await exported(store, { target, archived })).toEqual(found);
  expect((await chartEvents(store, OPERATOR, { target })).reduce((sum, { count }) => sum + count, 0)).toBe(
    found.length,
  );
  const paged = [];
  for (let page = { nextCursor: '9999' }; page.nextCursor; paged.push(...page.items))
    page = await listEvents(store, OPERATOR, { target, limit: 2, cursor: Number(page.nextCursor) });
  expect(lines(paged)).toEqual(found);
  return found;
}

test('a secret’s history has its life under every name, and not that of a later secret of an old name', async () => {
  travelToNoon();
  const store = await storeOf({ app: { A: 'a' } }, { auditRetentionDays: 1 });
  const key = await keyCaller(store, { client: 'app' });
  for (let fetches = 0; fetches < 2; fetches++) await valuesOf(store, 'app', key);
  await change(store, 'app', { rename: { A: 'B' } });
  await change(store, 'app', { set: { A: 'another' } });
  const { revision } = await change(store, 'app', { rename: { B: 'C' } });
  await get(store, 'C');
  const life = ['write A', 'read A', 'read A', 'write B', 'write C', 'read C'].map(
    (line) => `secret.${line.replace(' ', ' secret:app/')}`,
  );
  expect(await history(store, 'secret:app/C')).toEqual(life);
  await undo(store, 'app', revision);
  expect(await history(store, 'secret:app/B')).toContain('secret.read secret:app/C');
  travel(3 * DAY);
  await archiveOldEvents(store);
  expect(await exported(store, { target: 'secret:app/C', archived: true })).toEqual([
    ...life,
    'secret.delete secret:app/C',
  ]);
});

test('a renaming is followed after many reads of an included secret of the new name', async () => {
  const store = await storeOf({ base: { NEW: 'b' }, app: { OLD: 'a' } });
  await include(store, 'app', ['base']);
  for (let reads = 0; reads < 210; reads++) await get(store, 'NEW');
  await change(store, 'app', { rename: { OLD: 'NEW' } });
  expect(lines(await events(store, { target: 'secret:app/NEW', action: 'secret.write' }))).toEqual([
    'secret.write secret:app/OLD',
    'secret.write secret:app/NEW',
  ]);
});

test('a client’s history has what was read through its includes, also for its manager, and no other reads', async () => {
  const store = await storeOf({ base: { S: 's' }, my_app: {}, myxapp: {} });
  for (const client of ['my_app', 'myxapp']) {
    await include(store, client, ['base']);
    await valuesOf(store, client);
  }
  await valuesOf(store, 'base');
  await readSecretPlaintext(store, OPERATOR, { client: 'my_app', name: 'S' });
  await include(store, 'my_app', []);
  const reads = ['secret.read secret:base/S', 'secret.read secret:my_app/S'];
  expect(await history(store, 'secret:my_app/S')).toEqual(reads);
  expect((await history(store, 'client:my_app')).filter((line) => line.startsWith('secret.read'))).toEqual(reads);

  const manager = await memberWith(store, [{ level: 'manage', client: 'my_app' }]);
  const seen = async (target) =>
    lines((await listEvents(store, await manager(), { target, action: 'secret.read', limit: 9 })).items);
  expect([await seen('client:my_app'), await seen('client:myxapp'), await seen('client:base')]).toEqual([
    reads,
    [],
    [],
  ]);
});

test('an empty list is told from an archived range and from a target that does not exist', async () => {
  const store = await storeOf({ app: { A: 'a' }, other: {} }, { auditRetentionDays: 1 });
  const gaps = (filter, caller = OPERATOR) => explainGaps(store, caller, filter, true);
  expect(await gaps({ target: 'secret:app/A', action: 'secret.read' })).toEqual({});
  for (const target of ['client:ap', 'secret:app/a', 'user:a@example.com', 'key:1', 'thing:1'])
    expect((await gaps({ target })).noSuchTarget, target).toMatch(/\bno(thing)? /);
  const manager = await memberWith(store, [{ level: 'manage', client: 'app' }]);
  expect((await gaps({ target: 'client:other' }, await manager())).noSuchTarget).toContain(
    'no client named other that you manage',
  );
  travel(3 * DAY);
  await archiveOldEvents(store);
  expect(await gaps({ target: 'secret:app/A', to: ago(DAY) })).toEqual({ archivedBefore: expect.any(String) });
  expect(await gaps({ from: new Date() })).toEqual({});
});

test('a manager’s log shows a fetch with included secrets as one line, with all of them counted', async () => {
  const store = await storeOf({ base: { A: 'a', C: 'c' }, app: { B: 'b', D: 'd' } });
  await include(store, 'app', ['base']);
  const manager = await memberWith(store, [{ level: 'manage', client: 'app' }]);
  await valuesOf(store, 'app');
  const { items } = await listLines(store, await manager(), { limit: 2 });
  expect([sentenceOf(items[0]).remark, items[1].action]).toEqual(['4 secrets', 'grant.create']);
});
