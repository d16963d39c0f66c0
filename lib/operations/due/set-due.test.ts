import fs from 'node:fs';
import { expect, test } from 'vitest';
import { DAY, fromNow } from '@/lib/base/time';
import { listConcerns, listOwnConcerns } from '@/lib/operations/overview/list-concerns';
import { surveyProject } from '@/lib/operations/projects/survey-project';
import { isOverdue } from '@/lib/pure/due';
import { OPERATOR } from '@/lib/store/rights/caller';
import { upgrade } from '@/lib/upgrades/upgrade';
import { change, include, storeOf, undo } from '@/test/support/changes';
import { jumpClock, travel } from '@/test/support/clock';
import { selfSignedCertificate } from '@/test/support/network';
import { manySecrets, put, storeWith, tamper } from '@/test/support/store';
import { memberWith } from '@/test/support/users';
import { listDue } from './list-due';
import { setDue } from './set-due';

const certificate = async (days) => fs.readFileSync((await selfSignedCertificate(undefined, days)).cert, 'utf8');
const rule = (store, name, terms, client = 'app') => setDue(store, OPERATOR, { client, name, ...terms });
const dueIn = async (store) =>
  (await listDue(store, OPERATOR, { days: 999, limit: 100 })).items.map(
    ({ name, at, reason }) => `${name} ${Math.round((Date.parse(at) - Date.now()) / DAY)} ${reason}`,
  );

test.runIf(process.env.TEST_DIALECT === 'sqlite')(
  'what is due is one range of an index, since every server asks often',
  async () => {
    const store = await storeWith({ A: 'a' });
    const [{ sql }, steps] = [store.db, []];
    async function all(text, parameters) {
      steps.push(...(await sql.all(`EXPLAIN QUERY PLAN ${text}`, parameters)).map(({ detail }) => detail));
      return sql.all(text, parameters);
    }
    store.db.sql = { ...sql, all };
    await dueIn(store);
    expect(steps).toContainEqual(expect.stringMatching(/^SEARCH s USING INDEX .*due_at<\?/));
    expect(steps.join()).not.toMatch(/SCAN|TEMP B-TREE/);
  },
);

test('only a new value meets a date or restarts an interval, and taking it back brings the date back', async () => {
  const store = await storeWith({ A: 'a', B: 'b', C: 'c' });
  travel(10 * DAY);
  await rule(store, 'A', { everyDays: 30 });
  await rule(store, 'B', { changeBy: fromNow(5 * DAY) });
  const before = ['B 5 date', 'A 20 interval'];
  expect(await dueIn(store)).toEqual(before);
  await change(store, 'app', { set: { A: 'a', B: 'b' } });
  expect(await dueIn(store)).toEqual(before);
  const { revision } = await change(store, 'app', { set: { A: 'new', B: 'new' } });
  expect(await dueIn(store)).toEqual(['A 30 interval']);
  await undo(store, 'app', revision);
  expect(await dueIn(store)).toEqual(before);

  await change(store, 'app', { rename: { A: 'RENAMED' }, delete: ['B'] });
  expect(await dueIn(store)).toEqual(['RENAMED 20 interval']);
  await rule(store, 'RENAMED', { everyDays: 40 });
  await change(store, 'app', { rename: { RENAMED: 'A' } });
  await change(store, 'app', { rename: { A: 'RENAMED' } });
  expect(await dueIn(store)).toEqual(['RENAMED 30 interval']);
  await put(store, 'RENAMED', 'newer');
  expect(await dueIn(store)).toEqual(['RENAMED 40 interval']);
  expect(await rule(store, 'RENAMED', {})).toEqual({ name: 'RENAMED', due: null });
  await expect(rule(store, 'C', { everyDays: 1, changeBy: new Date() })).rejects.toThrow('not both');
});

test('a certificate gives its own date, also one that an earlier release stored', async () => {
  const store = await storeWith({ ...manySecrets(250), TLS: await certificate(3) });
  await put(store, 'TLS', await certificate(40));
  expect(await dueIn(store)).toEqual(['TLS 40 certificate']);
  await tamper(store, 'UPDATE secrets SET due_at = NULL, due_reason = NULL');
  await tamper(store, 'UPDATE state SET upgrades = NULL, certificates_after = NULL');
  await upgrade(store);
  expect(await dueIn(store)).toEqual(['TLS 40 certificate']);
  await rule(store, 'TLS', { everyDays: 90 });
  expect(await dueIn(store)).toEqual(['TLS 40 certificate']);
  await rule(store, 'TLS', {});
  await put(store, 'TLS', 'no certificate');
  expect(await dueIn(store)).toEqual([]);
});

test('what is due shows in the grid and the overview, to those who see its client', async () => {
  const store = await storeOf({
    'shop-dev': { A: '1', Z: '2' },
    'shop-prod': { A: '3', Z: '4' },
    shared: { TLS: await certificate(5) },
  });
  await include(store, 'shop-dev', ['shared']);
  await rule(store, 'Z', { changeBy: fromNow(-DAY) }, 'shop-prod');
  await rule(store, 'A', { everyDays: 7 }, 'shop-prod');
  const { items, counts } = await surveyProject(store, OPERATOR, { project: 'shop', limit: 50, show: 'due' });
  expect([counts.due, items.map(({ name, cells }) => [name, cells.map((cell) => cell?.due?.reason)])]).toEqual([
    2,
    [
      ['TLS', ['certificate', undefined]],
      ['Z', [undefined, 'date']],
    ],
  ]);
  const titles = (concerns) => concerns.map(({ title }) => title).filter((title) => title.includes('due'));
  expect(titles(await listConcerns(store, OPERATOR))).toEqual(['1 secret is overdue', '1 secret is due soon']);
  const member = await memberWith(store, [{ level: 'list', client: 'shared' }]);
  expect(titles(await listOwnConcerns(store, await member()))).toEqual(['1 secret is due soon']);
});

test('a date is overdue only once its day has ended in every zone, and a time at once', () => {
  jumpClock(Date.parse('2040-05-18T11:00Z') - Date.now());
  const overdue = (at, reason) => isOverdue({ at: new Date(at).toISOString(), reason });
  expect([overdue('2040-05-17', 'date'), overdue('2040-05-17T01:00Z', 'interval')]).toEqual([false, false]);
  expect([
    overdue('2040-05-16', 'date'),
    overdue('2040-05-18T10:00Z', 'date'),
    overdue('2040-05-18', 'certificate'),
  ]).toEqual([true, true, true]);
});

test('the list of due dates can be paged to its end, however far off that is', async () => {
  const store = await storeWith({ A: 'a', B: 'b', C: 'c' });
  for (const name of ['A', 'B', 'C']) await rule(store, name, { changeBy: new Date('9000-01-01') });
  const first = await listDue(store, OPERATOR, { days: Infinity, limit: 2 });
  const second = await listDue(store, OPERATOR, { days: Infinity, limit: 2, cursor: first.nextCursor });
  expect([[...first.items, ...second.items].map(({ name }) => name).sort(), second.more]).toEqual([
    ['A', 'B', 'C'],
    false,
  ]);
});
