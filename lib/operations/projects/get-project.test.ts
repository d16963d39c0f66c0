import { expect, test } from 'vitest';
import { createClient } from '@/lib/operations/clients/create-client';
import { listClientSummaries } from '@/lib/operations/clients/summarize-clients';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, include, storeOf, template } from '@/test/support/changes';
import { damage, manySecrets } from '@/test/support/store';
import { memberWith, outcomeOf } from '@/test/support/users';
import { diffClients } from './diff-clients';
import { getProject } from './get-project';
import { listProjects } from './list-projects';
import { surveyProject } from './survey-project';

async function shop() {
  const url = template('pg://${KEY}');
  const store = await storeOf({
    mail: { HOST: 'mail', PASS: 'shared' },
    'shop-prod': { KEY: 'live', LATE: 'x', FINE: 'p', BLANK: '', URL: url },
    'shop-dev': { KEY: 'test', FINE: 'd', HOST: 'localhost', BLANK: '', URL: url },
    'shop-staging': { KEY: 'live', LATE: 'y', FINE: 'd', BLANK: 'b', URL: url },
    'blog-dev': {},
  });
  for (const stage of ['dev', 'staging', 'prod']) await include(store, `shop-${stage}`, ['mail']);
  return store;
}
const ALL = { project: 'shop', limit: 100 };
const cellsOf = ({ items }) => Object.fromEntries(items.map(({ name, cells }) => [name, cells]));
const plain = { version: 1, readable: true };

test('the grid shows what is missing, included, overridden and the same as production, and no value or hash', async () => {
  const grid = await getProject(await shop(), OPERATOR, ALL);
  const shared = { ...plain, from: 'mail' };
  const [asProd, asStaging] = [{ sameAs: ['shop-prod'] }, { sameAs: ['shop-staging'] }];
  expect(grid.environments.map(({ environment }) => environment)).toEqual(['dev', 'staging', 'prod']);
  expect(cellsOf(grid)).toEqual({
    BLANK: [{ ...plain, empty: true }, plain, { ...plain, empty: true }],
    FINE: [plain, plain, plain],
    HOST: [
      { ...plain, overrides: 'mail' },
      { ...shared, ...asProd },
      { ...shared, ...asStaging },
    ],
    KEY: [plain, { ...plain, ...asProd }, { ...plain, ...asStaging }],
    LATE: [null, plain, plain],
    PASS: [
      { ...shared, ...asProd },
      { ...shared, ...asProd },
      { ...shared, sameAs: ['shop-dev', 'shop-staging'] },
    ],
    URL: [{}, asProd, asStaging].map((same) => ({ ...plain, template: true, ...same })),
  });
});

test('values are compared only among the clients that the viewer may read, and others are not even named', async () => {
  const store = await shop();
  const grants = [
    { level: 'read', environment: 'staging' },
    { level: 'list', environment: 'prod' },
  ];
  const member = await memberWith(store, grants);
  for (const get of [getProject, surveyProject]) {
    const text = JSON.stringify(await get(store, await member(), ALL));
    expect(text).toContain('shop-prod');
    expect(text).not.toMatch(/sameAs|empty|shop-dev/);
  }
  expect((await listProjects(store, await member(), { limit: 10 })).items.map(({ name }) => name)).toEqual(['shop']);
  expect(await outcomeOf(getProject(store, await member(), { ...ALL, project: 'blog' }))).toBe('not_found');
  const diff = { client: 'shop-staging', with: 'shop-prod', limit: 1 };
  expect(await outcomeOf(diffClients(store, await member(), diff))).toBe('forbidden');
});

test('the page puts first what needs a look, counts it, and does not warn of what is shared on purpose', async () => {
  const store = await shop();
  const { items, counts, columns } = await surveyProject(store, OPERATOR, ALL);
  expect(items.map(({ name }) => name)).toEqual(['BLANK', 'KEY', 'LATE', 'URL', 'FINE', 'HOST', 'PASS']);
  expect(counts).toEqual({ all: 7, missing: 2, same: 2, due: 0, included: 2, overridden: 1 });
  expect(columns.map(({ lacks }) => lacks)).toEqual([2, 0, 1]);
  expect(Object.keys(cellsOf(await surveyProject(store, OPERATOR, { ...ALL, show: 'same' })))).toEqual(['KEY', 'URL']);
});

test('a project’s own shared client is not said to lack the others’ names', async () => {
  const store = await storeOf({ 'shop-shared': { A: 'a' }, 'shop-prod': { B: 'b' } });
  await include(store, 'shop-prod', ['shop-shared']);
  expect((await surveyProject(store, OPERATOR, ALL)).counts).toMatchObject({ all: 2, missing: 0, same: 0 });
});

test('paging gives each name once, across slices and clients', async () => {
  const names = Object.keys(manySecrets(250));
  const some = (keep) => Object.fromEntries(names.filter((_name, at) => keep(at)).map((name) => [name, name + keep]));
  const store = await storeOf({ 'shop-dev': some((at) => at % 3 > 0), 'shop-prod': some((at) => at % 3 < 2) });
  for (const get of [getProject, surveyProject]) {
    const seen = [];
    for (let cursor; cursor !== null;) {
      const page = await get(store, OPERATOR, { project: 'shop', limit: 60, cursor });
      seen.push(...page.items.map(({ name }) => name));
      cursor = page.nextCursor;
    }
    expect(seen.sort()).toEqual(names.toSorted());
  }
});

test('a diff says same or different of what readers get, and never same of what does not decrypt', async () => {
  const store = await shop();
  await change(store, 'shop-dev', { set: { EARLY: 'x' } });
  await damage(store, 'FINE');
  const { items } = await diffClients(store, OPERATOR, { client: 'shop-dev', with: 'shop-prod', limit: 100 });
  expect(Object.fromEntries(items.map(({ name, state }) => [name, state]))).toEqual({
    ...{ BLANK: 'same', EARLY: 'only_here', FINE: 'unreadable', HOST: 'different' },
    ...{ KEY: 'different', LATE: 'only_there', PASS: 'same', URL: 'different' },
  });
});

test('the clients page goes project by project, and then to the clients with none, whatever its size', async () => {
  const store = await shop();
  await createClient(store, OPERATOR, { name: 'a', project: 'shop' });
  await createClient(store, OPERATOR, { name: 'b' });
  for (const limit of [1, 2, 5, 7]) {
    const seen = [];
    for (let cursor; cursor !== null;) {
      const page = await listClientSummaries(store, OPERATOR, { limit, cursor });
      seen.push(...page.items.map(({ name }) => name));
      cursor = page.nextCursor;
    }
    expect(seen).toEqual(['blog-dev', 'a', 'shop-dev', 'shop-prod', 'shop-staging', 'b', 'mail']);
  }
});
