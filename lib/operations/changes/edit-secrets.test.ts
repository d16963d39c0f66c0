import { expect, test } from 'vitest';
import { getClient } from '@/lib/operations/clients/summarize-clients';
import { listSecrets } from '@/lib/operations/secrets/list-secrets';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, changesOf, include, storeOf, template, valuesOf } from '@/test/support/changes';
import { events, get, importText, newStore, put, storeWith } from '@/test/support/store';
import { outcomeOf } from '@/test/support/users';
import { deleteSecret, undeleteSecret } from './delete-secret';
import { editSecrets } from './edit-secrets';
import { listChanges } from './list-changes';
import { restoreVersion } from './restore-version';

test('edits, additions, renamings and deletions are one change, with one revision and its note', async () => {
  const store = await storeWith({ A: 'a', B: 'b' });
  await put(store, 'OLD', 'kept', { note: 'Its note' });
  const { revision } = await getClient(store, OPERATOR, { client: 'app' });
  const body = JSON.parse(
    '{"set": {"A": "new", "__proto__": {"value": "p"}}, "delete": ["B"], "rename": {"OLD": "NEW"}}',
  );
  const result = await change(store, 'app', { ...body, note: 'hunter2', expectedRevision: revision });

  expect(result).toEqual({
    revision: revision + 1,
    added: ['NEW', '__proto__'],
    changed: ['A'],
    deleted: ['B', 'OLD'],
  });
  expect(Object.entries(await valuesOf(store, 'app')).join(' ')).toBe('A,new NEW,kept __proto__,p');
  expect((await changesOf(store, 'app'))[0]).toMatchObject({ ...result, by: 'operator', note: 'hunter2' });
  expect((await listSecrets(store, OPERATOR, { client: 'app', search: 'new', limit: 1 })).items[0].note).toBe(
    'Its note',
  );
  expect(await events(store, { action: 'secret.delete' })).toHaveLength(2);
  expect(JSON.stringify(await events(store))).not.toContain('hunter2');
});

test.each([
  [{ set: { A: 'x' }, expectedRevision: 1 }, 'version_conflict'],
  [{ set: { A: 'x' }, delete: ['NONE'] }, 'not_found'],
  [{ set: { A: 'x' }, delete: ['A'] }, 'invalid_input'],
  [{ set: { A: 'x', 'not a name': 'x' } }, 'invalid_input'],
  [{ set: { A: 'x', B: 1 } }, 'invalid_input'],
  [{ set: { A: null } }, 'invalid_input'],
  [{ set: ['A'] }, 'invalid_input'],
  [{ set: { A: 'x', B: 'x'.repeat(256 * 1024 + 1) } }, 'too_large'],
  [{ rename: { A: 'B' } }, 'version_conflict'],
  [{ rename: { A: 'C', B: 'C' } }, 'invalid_input'],
  [{ rename: { NONE: 'C' } }, 'not_found'],
  [{}, 'invalid_input'],
])('a change with one bad part changes nothing (%#)', async (body, code) => {
  const store = await storeWith({ A: 'a', B: 'b' });
  expect(await outcomeOf(change(store, 'app', body))).toBe(code);
  expect([await valuesOf(store, 'app'), (await changesOf(store, 'app')).length]).toEqual([{ A: 'a', B: 'b' }, 1]);
});

test('of two changes that expect the same revision, one wins', async () => {
  const store = await storeWith({ A: 'a' });
  const attempts = ['x', 'y'].map((A) => change(store, 'app', { set: { A }, expectedRevision: 2 }));
  expect((await Promise.all(attempts.map(outcomeOf))).sort()).toEqual(['allowed', 'version_conflict']);
});

test('edits of several clients are saved all together or not at all', async () => {
  const store = await storeOf({ dev: {}, prod: { A: 'old' } });
  const add = (name) => ['dev', 'prod'].map((client) => ({ do: 'set', client, name, value: 'x', expectedVersion: 0 }));
  await expect(editSecrets(store, OPERATOR, { edits: add('A') })).rejects.toThrow('A exists already in prod');
  await editSecrets(store, OPERATOR, { edits: add('B') });
  expect([await valuesOf(store, 'dev'), await valuesOf(store, 'prod')]).toEqual([{ B: 'x' }, { A: 'old', B: 'x' }]);
});

test('a program never sees a new user name with the old password, while another server changes both', async () => {
  const store = await storeOf({ shared: { USER: '0', PASS: '0' }, app: {} });
  await include(store, 'app', ['shared']);
  await change(store, 'app', { set: { URL: template('${USER}:${PASS}') } });
  const [other, seen] = [await newStore({ location: store.location }), new Set()];
  for (let round = 1; round <= 25; round++) {
    const set = { USER: String(round), PASS: String(round) };
    const [url, , all] = await Promise.all([
      get(store, 'URL'),
      change(other, 'shared', { set }),
      valuesOf(store, 'app'),
    ]);
    for (const pair of [url, all.URL, `${all.USER}:${all.PASS}`]) seen.add(pair);
  }
  expect([...seen].filter((pair) => !/^(\d+):\1$/.test(pair))).toEqual([]);
  expect(seen.size).toBeGreaterThan(10);
});

test('each write, import, deletion and restore is in the history, newest first, and a dry run or a repeat is not', async () => {
  const store = await storeWith({ A: 'a', B: 'b' });
  const ref = { client: 'app', name: 'A' };
  await put(store, 'A', 'again');
  await importText(store, 'B=b');
  await importText(store, 'B=c\nC=${B}', { dryRun: true, templates: true });
  await restoreVersion(store, OPERATOR, { ...ref, version: 1 });
  await deleteSecret(store, OPERATOR, ref);
  await undeleteSecret(store, OPERATOR, ref);
  expect(await changesOf(store, 'app')).toMatchObject([
    { revision: 6, kind: 'restore', added: ['A'] },
    { revision: 5, kind: 'edit', deleted: ['A'] },
    { revision: 4, kind: 'restore', changed: ['A'] },
    { revision: 3, kind: 'edit', added: [], changed: ['A'], deleted: [] },
    { revision: 2, kind: 'import', added: ['A', 'B'] },
  ]);
  const page = await listChanges(store, OPERATOR, { client: 'app', cursor: 5, limit: 2 });
  expect([page.items.map(({ revision }) => revision), page.nextCursor]).toEqual([[4, 3], '3']);
});

test('a page of very large changes ends early, and its cursor leads on', async () => {
  const store = await storeWith();
  for (const value of 'abc') await put(store, 'A', value);
  const names = JSON.stringify({ added: Array(10_000).fill('N'.repeat(128)), changed: [], deleted: [] });
  await store.db.transaction(({ sql }) => sql.run('UPDATE changes SET names = ?', [names]));
  const { items, nextCursor } = await listChanges(store, OPERATOR, { client: 'app', limit: 1000 });
  expect([items.length, nextCursor]).toEqual([2, '3']);
});
