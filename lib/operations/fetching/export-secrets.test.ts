import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { DAY } from '@/lib/base/time';
import { purgeSecret } from '@/lib/operations/changes/purge-secret';
import { deleteClient } from '@/lib/operations/clients/delete-client';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, include, storeOf, template, valuesOf } from '@/test/support/changes';
import { travel, travelToNoon } from '@/test/support/clock';
import { writeSecretsFile } from '@/test/support/read-file';
import { begin, damage, events, manySecrets, newStore, put, rotate, storeWith, tamper } from '@/test/support/store';
import { keyCaller } from '@/test/support/users';
import { fetchFilePlaintext } from './export-secrets';

const headOf = async (store) => Number((await store.db.orm.state.findFirst()).auditSeq);

async function eventsOfFetch(store, caller, client = 'app') {
  const before = await headOf(store);
  await valuesOf(store, client, caller);
  return (await headOf(store)) - before;
}

/** Runs `work` each time that a query which matches has been answered. */
function afterQueries(sql, query, work) {
  const { all } = sql;
  sql.all = async (written, parameters) => {
    const rows = await all(written, parameters);
    if (query.test(written)) await work();
    return rows;
  };
}

test('a key’s first fetch and its first of a day record every read, a later one only new versions', async () => {
  travelToNoon();
  const store = await storeWith({ A: 'one', B: 'two' });
  const other = await newStore({ location: store.location });
  const [key, second] = [await keyCaller(store, { client: 'app' }), await keyCaller(store, { client: 'app' })];
  const counts = async () => [await eventsOfFetch(store, key), await eventsOfFetch(other, key)];
  expect(await counts()).toEqual([3, 1]);
  expect(await eventsOfFetch(store, second)).toBe(3);
  await put(store, 'A', 'three');
  expect(await counts()).toEqual([2, 1]);
  await rotate(store);
  expect(await counts()).toEqual([1, 1]);
  await put(store, 'B', 'four');
  expect(await counts()).toEqual([3, 1]);
  travel(DAY);
  expect(await counts()).toEqual([3, 1]);
  expect([await eventsOfFetch(store, OPERATOR), await eventsOfFetch(store, OPERATOR)]).toEqual([3, 3]);

  const [repeat, first] = await events(store, { action: 'secret.export', actor: `key:${key.id}` });
  expect(repeat.details).toEqual({ format: 'json', names: ['A', 'B'], repeats: first.seq, firstRead: first.seq - 2 });
});

test('of one key’s fetches at once, one is recorded in full', async () => {
  travelToNoon();
  const store = await storeWith({ A: 'one', B: 'two' });
  const [key, before] = [await keyCaller(store, { client: 'app' }), await headOf(store)];
  await Promise.all(Array.from({ length: 40 }, () => valuesOf(store, 'app', key)));
  expect((await headOf(store)) - before).toBe(42);
});

test('no change to the database makes a fetch pass for a repeat', async () => {
  travelToNoon();
  const store = await storeWith({ A: 'one' });
  const key = await keyCaller(store, { client: 'app' });
  await put(store, 'A', 'two');
  await eventsOfFetch(store, key);
  await tamper(store, `UPDATE last_fetches SET "reads" = ?, base = replace(base, 'firstRead', 'firstread')`, [
    '{"repeats":2,"firstRead":1}',
  ]);
  expect(await eventsOfFetch(store, key)).toBe(2);
  await tamper(store, 'UPDATE secrets SET version = 1');
  expect(await eventsOfFetch(store, key)).toBe(2);
});

test('a name that was removed and used again is new to a key, though its version has the same number', async () => {
  travelToNoon();
  const store = await storeWith({ A: 'one', B: 'two' });
  const key = await keyCaller(store, { client: 'app' });
  await eventsOfFetch(store, key);
  await change(store, 'app', { delete: ['A'] });
  await purgeSecret(store, OPERATOR, { client: 'app', name: 'A' });
  await put(store, 'A', 'other');
  expect(await eventsOfFetch(store, key)).toBe(2);
});

test('a fetch that cannot go on record gives nothing', async () => {
  const store = await storeWith({ A: 'one' });
  const key = await keyCaller(store, { client: 'app' });
  await valuesOf(store, 'app', key);
  await tamper(store, 'ALTER TABLE audit_events RENAME TO elsewhere');
  await expect(valuesOf(store, 'app', key)).rejects.toThrow('audit_events');
});

test.each([
  ['once', 1],
  ['without end', Infinity],
])('a fetch is of one moment though the client changes %s while it is listed', async (_name, most) => {
  const store = await storeOf({ app: { ...manySecrets(150), A: '0', Z: '0' }, shared: { M: '0' } });
  await include(store, 'app', ['shared']);
  const writer = await newStore({ location: store.location });
  let changes = 0;
  afterQueries(store.db.direct.sql, /LIMIT 100\) s\b/, async () => {
    if (changes < most) await change(writer, 'app', { set: { A: `${++changes}`, Z: `${changes}` } });
  });
  const values = await valuesOf(store, 'app');
  expect(changes).toBeGreaterThan(0);
  expect([values.A, values.Z, values.M, Object.keys(values).length]).toEqual([`${changes}`, `${changes}`, '0', 153]);
});

test('a client that is deleted during its fetch fails that fetch alone', async () => {
  const store = await storeOf({ app: { A: 'one' }, other: { B: 'two' } });
  const keys = [await keyCaller(store, { client: 'app' }), await keyCaller(store, { client: 'other' })];
  afterQueries(store.db.direct.sql, /LIMIT 100\) s\b/, () => deleteClient(store, OPERATOR, { client: 'app' }));
  const outcomes = await Promise.allSettled(keys.map((key) => valuesOf(store, key.client, key)));
  expect(outcomes).toMatchObject([{ reason: { code: 'not_found' } }, { value: { B: 'two' } }]);
});

const LARGE = Object.fromEntries(
  Array.from({ length: 6 }, (_, index) => [`L${index}`, `${index % 2 ? "'$ " : ''}${String(index).repeat(250_000)}`]),
);

test('a large client is sent in pieces, as it was when the fetch went on record', async () => {
  const store = await storeOf({ app: { ...LARGE, T: template(`${'t'.repeat(5000)}\${S}`), S: 'small' } });
  const pairs = Object.entries({ ...LARGE, S: 'small', T: `${'t'.repeat(5000)}small` });
  const formats = ['json', 'env', 'yaml'];
  const files = await Promise.all(
    formats.map((format) => fetchFilePlaintext(store, OPERATOR, { client: 'app', format })),
  );
  expect(await events(store, { action: 'secret.export' })).toHaveLength(3);

  const other = await newStore({ location: store.location });
  await change(other, 'app', { set: { L5: 'later', S: 'later' } });
  await rotate(other);
  for (const [at, { plaintext, warning }] of files.entries()) {
    const whole = writeSecretsFile('app', pairs, formats[at]);
    expect([typeof plaintext, warning]).toEqual(['object', whole.warning]);
    expect((await text(plaintext)) === whole.plaintext).toBe(true);
  }
});

test('a large client gives nothing if its last value does not decrypt, or the format cannot hold it', async () => {
  const store = await storeWith({ ...LARGE, Z: 'a\0b' });
  const fetchAs = (format) => fetchFilePlaintext(store, OPERATOR, { client: 'app', format });
  await expect(fetchAs('shell')).rejects.toThrow('cannot hold Z');
  await damage(store, 'Z');
  await expect(fetchAs('json')).rejects.toThrow('app/Z does not decrypt');
  expect(await events(store, { action: 'secret.read' })).toEqual([]);
});

test('a fetch moves its values to the current data key, also on a server that has not seen that key', async () => {
  const store = await storeWith({ A: 'one' });
  await begin(await newStore({ location: store.location }));
  expect(await valuesOf(store, 'app')).toEqual({ A: 'one' });
  expect(await store.db.orm.secretVersion.findMany()).toMatchObject([{ keyVersion: 2 }]);
});
