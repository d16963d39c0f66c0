import { expect, test } from 'vitest';
import { createClient } from '@/lib/operations/clients/create-client';
import { exportSecretsPlaintext } from '@/lib/operations/fetching/export-secrets';
import { listSecrets } from '@/lib/operations/secrets/list-secrets';
import { parse } from '@/lib/pure/schemas/common';
import { filesImport } from '@/lib/pure/schemas/file-imports';
import { OPERATOR } from '@/lib/store/rights/caller';
import { newGate } from '@/test/support/gate';
import { personalKey } from '@/test/support/logins';
import { events, getAll, importText, manySecrets, put, storeWith } from '@/test/support/store';
import { firstAdmin, grant, joined } from '@/test/support/users';
import { importFiles } from './import-files';

const REPOSITORY = {
  '.env.production': 'HOST=prod\nKEY=live',
  '.env.development': 'KEY=test',
  '.env': 'HOST=dev\nKEY=none\nDEBUG=1',
  '.env.local': 'HOST=mine\nKEY=test',
  '.env.example': 'HOST=example\nONLY_HERE=x',
};

async function start() {
  const { store, as, issue } = await newGate();
  const me = await personalKey(store, (await firstAdmin(store)).caller);
  function take(texts, more = {}, key = me) {
    const files = Object.entries(texts).map(([name, text]) => ({ name, bytes: Buffer.from(text) }));
    return as(key, (caller) => importFiles(store, caller, parse(filesImport, { project: 'shop', files, ...more })));
  }
  const exported = async (caller, client) =>
    JSON.parse((await exportSecretsPlaintext(store, caller, { client, format: 'json' })).plaintext);
  return {
    store,
    issue,
    take,
    shared: (client) => exported(OPERATOR, client),
    mine: (client, key = me) => as(key, (caller) => exported(caller, client)),
    clients: async () => (await store.db.orm.client.findMany({ orderBy: { name: 'asc' } })).map(({ name }) => name),
  };
}

test('a repository becomes environments, as its dry run said, and .env reaches no other', async () => {
  const { store, take, shared, mine, clients } = await start();
  const before = await events(store);
  const plan = await take(REPOSITORY, { dryRun: true, personal: true });
  expect(plan).toMatchObject({
    environments: [
      { client: 'shop-development', created: true, files: ['.env', '.env.development'], lacks: [] },
      { client: 'shop-production', environment: 'production', added: ['HOST', 'KEY'], lacks: ['DEBUG'] },
    ],
    personal: [{ client: 'shop-development', added: ['HOST'], unchanged: ['KEY'] }],
    skipped: [{ file: '.env.example' }],
  });
  expect([await clients(), await events(store)]).toEqual([[], before]);
  expect(await take(REPOSITORY, { personal: true })).toEqual(plan);
  expect(await shared('shop-production')).toEqual({ HOST: 'prod', KEY: 'live' });
  expect(await shared('shop-development')).toEqual({ HOST: 'dev', KEY: 'test', DEBUG: '1' });
  expect(await mine('shop-development')).toEqual({ HOST: 'mine', KEY: 'test', DEBUG: '1' });
  const again = await take(REPOSITORY, { personal: true });
  expect([...again.environments, ...again.personal].flatMap(({ added, changed }) => [...added, ...changed])).toEqual(
    [],
  );
});

test('.env.local is only offered, and to a person alone', async () => {
  const { issue, take, mine, clients } = await start();
  expect((await take({ '.env.local': 'A=mine' })).personal).toMatchObject([{ added: ['A'], stored: false }]);
  expect(await clients()).toEqual([]);
  expect(await take(REPOSITORY, { personal: true }, await issue({ tier: 'admin' }))).toMatchObject({
    personal: [],
    skipped: [{ file: '.env.local', reason: expect.stringContaining('login --browser') }, {}],
  });
  await take(REPOSITORY);
  expect((await mine('shop-development')).HOST).toBe('dev');
});

test('a project’s own clients are used under any usual name, and a reader brings only their local file', async () => {
  const { store, take, shared, mine, clients } = await start();
  await createClient(store, OPERATOR, { name: 'live', project: 'shop', environment: 'prd' });
  await createClient(store, OPERATOR, { name: 'shop-dev', project: 'shop', environment: 'dev' });
  await take(REPOSITORY);
  expect([await clients(), (await shared('live')).KEY]).toEqual([['live', 'shop-dev'], 'live']);
  const { caller } = await joined(store, 'member');
  await grant(store, `user:${caller.email}`, { level: 'read', environment: 'dev' });
  const reader = await personalKey(store, caller);
  await expect(take(REPOSITORY, {}, reader)).rejects.toMatchObject({ code: 'forbidden' });
  await take({ '.env.local': 'HOST=theirs' }, { personal: true }, reader);
  expect((await mine('shop-dev', reader)).HOST).toBe('theirs');
});

test.each([
  [{ '.env.staging': 'A="open' }, /^\.env\.staging: Cannot read line 1/],
  [{ '.env.staging': 'A=[keyward:A]' }, /^\.env\.staging: .*line 1: .*run --redact/],
  [{ '.env.prod': 'A=b' }, /are both for/],
  [{ '.env.taken': 'A=b' }, /shop-taken exists already, but not as taken of shop/],
  [{ '.env.staging': 'A=${B}\nB=${A}' }, /cycle/],
  [{ 'stg.csv': 'name,value,environment\nA,b,one\nA,c,two' }, /^stg\.csv: It holds several sets/],
])('with %j beside the others, nothing is imported', async (more, message) => {
  const { store, take, clients } = await start();
  await createClient(store, OPERATOR, { name: 'shop-taken' });
  await expect(take({ ...REPOSITORY, ...more }, { templates: true })).rejects.toThrow(message);
  expect(await clients()).toEqual(['shop-taken']);
});

test('the limits hold for all files together', async () => {
  const { take } = await start();
  for (const text of [JSON.stringify(manySecrets(5001)), '#'.repeat(600_000)])
    await expect(take({ 'dev.json': text, 'prod.json': text })).rejects.toMatchObject({ code: 'too_large' });
});

test('a change since the plan refuses all of it', async () => {
  const { store, take, shared } = await start();
  await take({ '.env': 'A=1', '.env.production': 'A=1' });
  const { environments } = await take(REPOSITORY, { dryRun: true });
  await put(store, 'KEY', 'newer', { client: 'shop-production' });
  const expectedRevisions = Object.fromEntries(environments.map(({ client, comparedWith }) => [client, comparedWith]));
  await expect(take(REPOSITORY, { expectedRevisions })).rejects.toThrow(
    'shop-production has changed since the preview: KEY',
  );
  expect(await shared('shop-development')).toEqual({ A: '1' });
});

test('Doppler’s notes and references come along, and every program gets what Doppler gave', async () => {
  const store = await storeWith({ PORT: '1' });
  await put(store, 'HOST', 'db', { note: 'Ours' });
  const secrets = {
    HOST: { raw: 'db', computed: 'db', note: 'Theirs' },
    PORT: { raw: '1', computed: '1', note: 'Two\r\nlines' },
    KEY: { raw: '${billing.prd.KEY}', computed: 'from elsewhere', note: 'It is from elsewhere.' },
    URL: { raw: '${HOST}:${PORT}/${KEY}', computed: 'db:1/from elsewhere', note: 'x'.repeat(600) },
    PRICE: { raw: '$${HOST}', computed: '$db', note: '' },
    SHELL: { raw: '${NOT_HERE}', computed: '${NOT_HERE}' },
  };
  const text = JSON.stringify(secrets, null, 1);
  const plan = await importText(store, text, { dryRun: true });
  expect(plan).toMatchObject({ references: ['URL'], notes: ['PORT', 'URL'] });
  expect(plan.warnings.map(({ name }) => name)).toEqual(['KEY', 'KEY', 'URL', 'PRICE']);
  expect(await importText(store, text)).toEqual(plan);
  expect(await getAll(store)).toEqual(
    Object.fromEntries(Object.entries(secrets).map(([name, { computed }]) => [name, computed])),
  );
  const { items } = await listSecrets(store, OPERATOR, { client: 'app', limit: 9 });
  expect(items.map(({ note }) => note)).toEqual(['Ours', '', 'Two lines', '', '', 'x'.repeat(500)]);
  expect((await importText(store, text)).unchanged).toHaveLength(6);
  await put(store, 'HOST', 'moved');
  expect((await getAll(store)).URL).toBe('moved:1/from elsewhere');
});

test('Infisical’s comments become notes, and a personal override is not shared', async () => {
  const store = await storeWith();
  await importText(
    store,
    JSON.stringify([
      { key: 'A', value: 'b', workspace: 'w', comment: 'From the vendor' },
      { key: 'B', value: 'c', workspace: 'w', type: 'personal' },
    ]),
  );
  expect((await listSecrets(store, OPERATOR, { client: 'app', limit: 9 })).items).toMatchObject([
    { note: 'From the vendor' },
  ]);
});
