import { expect, test } from 'vitest';
import { listSecrets } from '@/lib/operations/secrets/list-secrets';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, include, storeOf, template } from '@/test/support/changes';
import { markSetting } from '@/test/support/checklists';
import { events, importText, storeWith } from '@/test/support/store';
import { keyCaller, memberWith, outcomeOf } from '@/test/support/users';
import { findValues } from './find-values';
import { listPlaces } from './list-places';

const find = async (store, text, caller = OPERATOR) =>
  (await findValues(store, caller, { text })).items.map(
    ({ line, client, name, version, current }) => `${line} ${client}/${name} ${version}${current ? '' : ' former'}`,
  );

test('a text gives each place of each value, current or former, and is in no event', async () => {
  const store = await storeOf({
    app: { A: 'first-value', B: 'deleted-value', MODE: 'production' },
    prod: { C: 'first-value' },
  });
  for (const A of ['second-value', 'first-value', 'second-value']) await change(store, 'app', { set: { A } });
  await change(store, 'app', { delete: ['B'] });
  await markSetting(store, 'app', 'MODE');
  expect(await find(store, 'first-value in production\nsecond-value, deleted-value\nsecond-value')).toEqual([
    '1 app/A 3 former',
    '1 prod/C 1',
    '2 app/A 4',
    '2 app/B 1 former',
    '3 app/A 4',
  ]);
  const recorded = await events(store, { action: 'secret.find' });
  expect(recorded).toMatchObject([{ details: { found: 3, bytes: 66 } }]);
  expect(JSON.stringify(recorded)).not.toMatch(/-value|production/);
});

test('a short value is found only beside its name, or as all of the text', async () => {
  const store = await storeOf({ app: { PIN: '4711' } });
  const text =
    '4711\nOTHER_PIN=4711\nPIN=47110\nexport PIN=4711\r\n{"PIN": "4711"}\n?PIN=4711&a=bcdefgh\nPIN: \'4711\'';
  expect((await find(store, text)).map((hit) => hit[0])).toEqual(['4', '5', '6', '7']);
  expect(await find(store, ' 4711\n')).toEqual(['1 app/PIN 1']);
});

test('a template is found by what it gives or gave, and not by its text', async () => {
  const store = await storeOf({ app: { A: 'old', URL: template('db://user:${A}@host') } });
  await change(store, 'app', { set: { A: 'new' } });
  expect(await find(store, 'db://user:${A}@host\ndb://user:old@host\ndb://user:new@host')).toEqual([
    '2 app/URL 1 former',
    '3 app/URL 1',
  ]);
});

test('a reader learns only of what they may read, and of an included value under their own client', async () => {
  const store = await storeOf({
    app: { OWN: 'same-as-hidden', OVER: 'the-override' },
    shared: { A: 'was-included', OVER: 'is-overridden', PIN: '4711' },
    hidden: { B: 'same-as-hidden', C: 'only-in-hidden' },
  });
  await change(store, 'shared', { set: { A: 'now-included' } });
  await include(store, 'app', ['shared']);
  const key = await keyCaller(store, { client: 'app' });
  const text = 'same-as-hidden only-in-hidden was-included now-included is-overridden PIN=4711';
  expect(await find(store, text, key)).toEqual(['1 app/A 2', '1 app/OWN 1', '1 app/PIN 1']);
  const lister = await (await memberWith(store, [{ level: 'list' }]))();
  expect(await outcomeOf(find(store, text, lister))).toBe('forbidden');
  const places = async (caller, name) =>
    (await listPlaces(store, caller, { client: 'app', name, limit: 9 })).items.map(({ client }) => client);
  expect([await places(OPERATOR, 'OWN'), await places(key, 'OWN'), await places(OPERATOR, 'A')]).toEqual([
    ['app', 'hidden'],
    ['app'],
    ['app', 'shared'],
  ]);
});

test('where there are too many finds, each secret keeps its first lines', async () => {
  const store = await storeOf({ app: { A: 'first-value', B: 'second-value' } });
  const { items, more } = await findValues(store, OPERATOR, { text: `${'first-value\n'.repeat(12_000)}second-value` });
  expect([more, items.length, items[0].line, items.at(-1).name]).toEqual([true, 5001, 1, 'B']);
});

test('an import offers the mark for plain settings, and sets it only when asked', async () => {
  const store = await storeWith();
  const file = 'PORT=3000\nDEBUG=true\nSTRIPE_KEY=sk_test_1';
  const marked = async () =>
    (await listSecrets(store, OPERATOR, { client: 'app', limit: 9 })).items
      .filter(({ sensitive }) => sensitive === false)
      .map(({ name }) => name);
  expect([(await importText(store, file)).settings, await marked()]).toEqual([['PORT', 'DEBUG'], []]);
  await importText(store, file, { markSettings: true, dryRun: true });
  await importText(store, file, { markSettings: ['PORT', 'STRIPE_KEY'] });
  expect([await marked(), (await importText(store, file)).settings]).toEqual([['PORT'], ['DEBUG']]);
});

test('two installations give the same value different digests and sketches', async () => {
  const stores = [await storeWith({ A: 'the same value' }), await storeWith({ A: 'the same value' })];
  const [one, other] = await Promise.all(stores.map(({ db }) => db.orm.secretVersion.findFirst()));
  expect([one.digest === other.digest, one.sketch === other.sketch]).toEqual([false, false]);
});
