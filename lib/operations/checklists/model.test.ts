import fc from 'fast-check';
import { expect, test } from 'vitest';
import { copySecrets } from '@/lib/operations/changes/copy-secrets';
import { purgeSecret } from '@/lib/operations/changes/purge-secret';
import { restoreVersion } from '@/lib/operations/changes/restore-version';
import { createClient } from '@/lib/operations/clients/create-client';
import { deleteClient } from '@/lib/operations/clients/delete-client';
import { listSecrets } from '@/lib/operations/secrets/list-secrets';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, include, storeOf, template, undo, valuesOf } from '@/test/support/changes';
import { exposureOf, markSetting, replaceKeys } from '@/test/support/checklists';
import { keyCaller } from '@/test/support/users';

const CLIENTS = ['one', 'two', 'shared'];
const TEXT = 'db://user:${A}@host';
const VALUES = [
  'first-long-value',
  'second-long-value',
  'third-long-value',
  'short',
  'tiny',
  '',
  'db://user:first-long-value@host',
];

const client = fc.constantFrom(...CLIENTS);
const name = fc.constantFrom('A', 'A', 'B', 'C');
const value = fc.constantFrom(...VALUES);
const step = (kind, fields, weight = 1) => ({
  weight,
  arbitrary: fc.record({ kind: fc.constant(kind), client, ...fields }),
});
const steps = fc.array(
  fc.oneof(
    step('set', { name, value }, 6),
    step('fetch', {}, 2),
    step('read', { name }, 2),
    step('typo', { name, value, fetched: fc.boolean() }),
    step('template', { client: fc.constantFrom('one', 'two') }),
    step('delete', { name, purge: fc.boolean() }, 2),
    step('rename', { name: fc.constantFrom('B', 'C') }),
    step('restore', { name, version: fc.integer({ min: 1, max: 3 }) }),
    step('copy', { name, from: client }),
    step('include', { on: fc.boolean() }, 2),
    step('mark', { name: fc.constantFrom('B', 'C') }),
    step('recreate', {}),
  ),
  { minLength: 25, maxLength: 25 },
);

/** It remembers every value that the key has been given, in the clear, and knows nothing of versions or digests. */
class Model {
  had = new Set();
  /** Each value that the template has had for its part. */
  parts = new Set();
  hasText = false;

  static keyOf = (name, value) => (value.length < 8 ? `${name}=${value}` : value);

  learn(values) {
    for (const [name, value] of Object.entries(values)) this.had.add(Model.keyOf(name, value));
    this.hasText ||= 'URL' in values;
  }

  /** It has been given the value, or could put it together from the template and a part. */
  has(name, value) {
    const couldFill = (part) => TEXT.replace('${A}', part) === value && this.has('A', part);
    return value === '' || this.had.has(Model.keyOf(name, value)) || (this.hasText && [...this.parts].some(couldFill));
  }
}

async function take(store, key, model, { kind, client, name, value, ...more }) {
  const fetch = async () => model.learn(await valuesOf(store, client, key));
  if (kind === 'set') await change(store, client, { set: { [name]: value } });
  if (kind === 'fetch') await fetch();
  if (kind === 'read') model.learn({ [name]: (await readSecretPlaintext(store, key, { client, name })).value });
  if (kind === 'template') await change(store, client, { set: { URL: template(TEXT) } });
  if (kind === 'delete') await change(store, client, { delete: [name] });
  if (kind === 'delete' && more.purge) await purgeSecret(store, OPERATOR, { client, name });
  if (kind === 'restore') await restoreVersion(store, OPERATOR, { client, name, version: more.version });
  if (kind === 'copy') await copySecrets(store, OPERATOR, { client, from: more.from, names: [name], overwrite: true });
  if (kind === 'include') await include(store, client, more.on ? ['shared'] : []);
  if (kind === 'mark') await markSetting(store, client, name);
  if (kind === 'recreate')
    await deleteClient(store, OPERATOR, { client }).then(() => createClient(store, OPERATOR, { name: client }));
  if (kind === 'typo') {
    const { revision } = await change(store, client, { set: { [name]: value } });
    await expectedOf(store, model);
    if (more.fetched) await fetch();
    await undo(store, client, revision);
  }
  if (kind === 'rename') {
    const to = name === 'B' ? 'C' : 'B';
    await change(store, client, { rename: { [name]: to } });
    const moved = (await valuesOf(store, client))[to];
    if (model.has(name, moved)) model.learn({ [to]: moved });
  }
}

async function expectedOf(store, model) {
  const places = [];
  for (const client of CLIENTS) {
    const values = await valuesOf(store, client);
    if ('URL' in values) model.parts.add(values.A);
    for (const { name, from, sensitive } of (await listSecrets(store, OPERATOR, { client, limit: 9 })).items)
      if (!from && sensitive !== false) places.push([client, name, values[name]]);
  }
  return places
    .filter(([, name, value]) => value !== '' && model.has(name, value))
    .map(([client, name]) => `${client}/${name}`)
    .sort();
}

test('after any sequence of changes, the list is what a model that remembers every value says', async () => {
  const lengths = new Set();
  await fc.assert(
    fc.asyncProperty(steps, async (all) => {
      const store = await storeOf({ one: { A: VALUES[0], B: 'short' }, two: { A: 'tiny' }, shared: { C: VALUES[1] } });
      const [key, model] = [await keyCaller(store, { tier: 'admin' }), new Model()];
      for (const one of all) {
        // What is refused must change nothing.
        await take(store, key, model, one).catch((error) =>
          expect(error.code).toMatch(/^(not_found|conflict|version_conflict|invalid_input)$/),
        );
        const expected = await expectedOf(store, model);
        expect(await exposureOf(store, key)).toEqual(expected);
        lengths.add(expected.length);
      }
      await replaceKeys(store);
      expect(await exposureOf(store, key)).toEqual(await expectedOf(store, model));
    }),
    { seed: 34, numRuns: Number(process.env.TEST_RUNS ?? 6), endOnFailure: true },
  );
  expect(lengths.size).toBeGreaterThan(4);
});
