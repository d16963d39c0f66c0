import { text } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DAY, HOUR } from '@/lib/base/time';
import { createClient } from '@/lib/operations/clients/create-client';
import { deleteClient } from '@/lib/operations/clients/delete-client';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, include, storeOf, valuesOf } from '@/test/support/changes';
import { travel, travelToNoon } from '@/test/support/clock';
import { events } from '@/test/support/store';
import { keyCaller, memberWith } from '@/test/support/users';
import { archiveOldEvents } from './archive-events';
import { chartEvents } from './chart-events';
import { exportEvents } from './export-events';
import { listEvents } from './list-events';
import { verifyChain } from './verify-chain';

const historyOf = (secret) => ({ target: `secret:${secret}`, action: 'secret.read' });

async function exported(store, filter) {
  const { content } = await exportEvents(store, OPERATOR, { format: 'jsonl', ...filter });
  return (await text(content)).split('\n').filter(Boolean).map(JSON.parse).reverse();
}

async function inPages(store, filter, limit) {
  const items = [];
  for (let cursor; cursor !== null;) {
    const page = await listEvents(store, OPERATOR, { ...filter, limit, cursor: cursor && Number(cursor) });
    items.push(...page.items);
    cursor = page.nextCursor;
  }
  return items;
}

/** Plays random steps, and notes each read of each secret as a log without repeats would have it. */
async function randomHistory(seed) {
  const store = await storeOf({ app: { A: '1', B: '1', C: '1' }, other: { S: '1' }, shared: { S: '1' } });
  await include(store, 'app', ['shared']);
  const keys = [];
  for (const client of ['app', 'app', 'other', 'shared']) keys.push(await keyCaller(store, { client }));
  const versions = { 'app/A': 1, 'app/B': 1, 'app/C': 1, 'app/S': 0, 'other/S': 1, 'shared/S': 1 };
  const reads = Object.fromEntries(Object.keys(versions).map((secret) => [secret, []]));
  let overridden = false;

  async function fetchAs(key, ip) {
    await valuesOf(store, key.client, { ...key, ip });
    const secrets =
      key.client === 'app' ? ['app/A', 'app/B', 'app/C', overridden ? 'app/S' : 'shared/S'] : [`${key.client}/S`];
    for (const secret of secrets) {
      const through = secret.startsWith(key.client) ? undefined : key.client;
      reads[secret].unshift({
        actor: `key:${key.id}`,
        ip,
        details: { version: versions[secret], via: 'export', through },
      });
      if (through) reads['app/S'].unshift(reads[secret][0]);
    }
  }
  const write = (secret) => change(store, secret.split('/')[0], { set: { [secret.at(-1)]: `${++versions[secret]}` } });
  const rare = [
    () => write('app/A'),
    () => write('app/B'),
    () => write('shared/S'),
    () => {
      overridden = !overridden;
      return overridden ? write('app/S') : change(store, 'app', { delete: ['S'] });
    },
    () => travel(7 * HOUR),
    async () => {
      await readSecretPlaintext(store, OPERATOR, { client: 'shared', name: 'S' });
      reads['shared/S'].unshift({ actor: 'operator', ip: null, details: { version: versions['shared/S'] } });
    },
  ];
  for (const [step, number] of fc.sample(fc.noBias(fc.nat(29)), { seed, numRuns: 120 }).entries())
    await (rare[number] ?? (() => fetchAs(keys[number % 4], `192.0.2.${step}`)))();
  return { store, reads, keys };
}

test.each([1, 2])(
  'a secret’s history lists every read, in lists, charts, exports and archives (seed %i)',
  async (seed) => {
    travelToNoon();
    const { store, reads, keys } = await randomHistory(seed);
    expect(await store.db.orm.auditRepeat.count()).toBeGreaterThan(30);
    expect(await store.db.orm.auditRepeat.count({ where: { newerUpTo: { not: null } } })).toBeGreaterThan(5);
    const histories = {};
    for (const [secret, expected] of Object.entries(reads)) {
      const filter = historyOf(secret);
      const all = (histories[secret] = await events(store, filter));
      expect(all.map(({ actor, ip, details }) => ({ actor, ip, details }))).toEqual(expected);
      const targetOf = ({ details }) => (details.through ? 'secret:shared/S' : filter.target);
      expect(all).toEqual(
        expected.map((read) => expect.objectContaining({ ...filter, target: targetOf(read), outcome: 'success' })),
      );
      expect(await inPages(store, filter, 7)).toEqual(all);
      expect(await exported(store, filter)).toEqual(all);
      expect((await events(store, { target: filter.target })).filter(({ action }) => action === 'secret.read')).toEqual(
        all,
      );
      expect((await chartEvents(store, OPERATOR, filter)).reduce((sum, { count }) => sum + count, 0)).toBe(all.length);

      const [actor, { at = new Date().toISOString(), seq = 1 } = {}] = [`key:${keys[0].id}`, all[all.length >> 1]];
      expect(await events(store, { ...filter, actor })).toEqual(all.filter((event) => event.actor === actor));
      expect(await events(store, { ...filter, after: seq })).toEqual(all.filter((event) => event.seq > seq));
      expect(await events(store, { ...filter, to: new Date(at) })).toEqual(all.filter((event) => event.at < at));
      expect(await events(store, { ...filter, outcome: 'refused' })).toEqual([]);
    }

    const fetches = await events(store, { action: 'secret.export' });
    expect(fetches.filter(({ details }) => !details.names)).toEqual([]);
    travel(3 * DAY);
    while (await archiveOldEvents({ ...store, config: { auditRetentionDays: 1 } }));
    expect(await store.db.orm.auditRepeat.count()).toBe(0);
    for (const secret of Object.keys(reads))
      expect(await exported(store, { ...historyOf(secret), archived: true })).toEqual(histories[secret]);
    expect(await exported(store, { action: 'secret.export', archived: true })).toEqual(fetches);
    expect(await verifyChain(store, OPERATOR)).toMatchObject({ ok: true });
  },
);

test('a secret’s reads are found behind many repeats that do not hold it', async () => {
  travelToNoon();
  const store = await storeOf({ app: { A: '1', B: '1' } });
  const key = await keyCaller(store, { client: 'app' });
  const fetchMany = (length) => Promise.all(Array.from({ length }, () => valuesOf(store, 'app', key)));
  await fetchMany(600);
  await change(store, 'app', { delete: ['B'] });
  await fetchMany(600);
  expect(await inPages(store, historyOf('app/B'), 400)).toHaveLength(600);
  expect(await exported(store, historyOf('app/A'))).toHaveLength(1200);
});

test('a manager gets the repeats of their own clients alone, and none of a deleted one of that name', async () => {
  travelToNoon();
  const store = await storeOf({ app: { A: '1' }, shared: { S: '1' } });
  await include(store, 'app', ['shared']);
  const key = await keyCaller(store, { client: 'app' });
  for (let left = 3; left > 0; left--) await valuesOf(store, 'app', key);
  await deleteClient(store, OPERATOR, { client: 'app' });
  await createClient(store, OPERATOR, { name: 'app' });
  const seenBy = async (client) => {
    const manager = await memberWith(store, [{ level: 'manage', client }], `${client}@example.com`);
    const page = async (secret) => listEvents(store, await manager(), { ...historyOf(secret), limit: 2 });
    return [await page('app/A'), await page('shared/S')].map(({ items, nextCursor }) => [items.length, !!nextCursor]);
  };
  expect([await seenBy('app'), await seenBy('shared')]).toEqual([
    [
      [0, false],
      [0, false],
    ],
    [
      [0, false],
      [2, true],
    ],
  ]);
});
