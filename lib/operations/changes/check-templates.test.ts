import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, changesOf, include, storeOf, template, undo, valuesOf } from '@/test/support/changes';
import { damage, events, get, importText, put, rotate, storeWith, tamper } from '@/test/support/store';
import { memberWith, outcomeOf } from '@/test/support/users';
import { deleteSecret, undeleteSecret } from './delete-secret';
import { restoreVersion } from './restore-version';

const URL_TEXT = 'pg://${USER}:${PASS|url}@db';
const database = () => storeOf({ app: { USER: 'app', PASS: 'p@ss', URL: template(URL_TEXT), TEXT: '${USER}' } });
const raw = async (store, name) =>
  (await readSecretPlaintext(store, OPERATOR, { client: 'app', name, raw: true })).value;
const KIB = 1024;

test('only a secret that was chosen is a template, and it follows its parts through a rotation', async () => {
  const store = await database();
  await put(store, 'PASS', '${USER}/');
  expect((await rotate(store)).state).toBe('done');
  const url = 'pg://app:%24%7BUSER%7D%2F@db';
  expect(await valuesOf(store, 'app')).toEqual({ USER: 'app', PASS: '${USER}/', URL: url, TEXT: '${USER}' });
  expect([await get(store, 'URL'), await raw(store, 'URL'), await get(store, 'TEXT')]).toEqual([
    url,
    URL_TEXT,
    '${USER}',
  ]);

  await put(store, 'URL', URL_TEXT);
  expect([await get(store, 'URL'), await get(store, 'URL', 1)]).toEqual([URL_TEXT, url]);
  await restoreVersion(store, OPERATOR, { client: 'app', name: 'URL', version: 1 });
  expect(await get(store, 'URL')).toBe(url);
});

test('reading a template is on record as a read of each part, and reading it raw is not', async () => {
  const store = await database();
  await raw(store, 'URL');
  await get(store, 'URL');
  const reads = await events(store, { action: 'secret.read' });
  expect(reads.map(({ target, details }) => `${target} ${details.via}`).sort()).toEqual([
    'secret:app/PASS template',
    'secret:app/URL undefined',
    'secret:app/URL undefined',
    'secret:app/USER template',
  ]);
});

test.each([
  [{ set: { NEW: template('hunter2${NONE}') } }, 'invalid_input', 'NEW needs NONE'],
  [{ set: { NEW: template('hunter2${hunter2') } }, 'invalid_input', 'NEW has a ${'],
  [{ set: { USER: template('${URL}') } }, 'invalid_input', 'URL → USER → URL'],
  [{ set: { PASS: '@'.repeat(100 * KIB) } }, 'conflict', 'URL would give more than 256 KiB'],
  [{ set: { OTHER: 'x' }, delete: ['USER'] }, 'conflict', 'URL needs USER'],
  [{ rename: { USER: 'LOGIN' } }, 'conflict', 'URL needs USER'],
])(
  'a change that would break a template is refused with the names, and changes nothing (%#)',
  async (body, code, words) => {
    const store = await database();
    const state = async () => [
      await changesOf(store, 'app'),
      await events(store),
      await store.db.orm.secretVersion.count(),
    ];
    const before = await state();
    const error = await change(store, 'app', body).catch((thrown) => thrown);
    expect(error).toMatchObject({ code, message: expect.stringContaining(words) });
    expect(error.message).not.toContain('hunter2');
    expect(await state()).toEqual(before);
  },
);

test('every other way to write is checked too, and so is its dry run', async () => {
  const store = await database();
  const { revision } = await change(store, 'app', { set: { HOST: 'db' } });
  await change(store, 'app', {
    set: { OLD: template('${TEXT}'), GONE: template('${TEXT}'), DSN: template('${HOST}') },
  });
  await change(store, 'app', { set: { OLD: 'plain' }, delete: ['GONE', 'TEXT'] });
  const large = `USER=${'x'.repeat(256 * KIB)}`;
  const attempts = [
    () => deleteSecret(store, OPERATOR, { client: 'app', name: 'PASS' }),
    () => undeleteSecret(store, OPERATOR, { client: 'app', name: 'GONE' }),
    () => restoreVersion(store, OPERATOR, { client: 'app', name: 'OLD', version: 1 }),
    () => importText(store, large),
    () => importText(store, large, { dryRun: true }),
    () => undo(store, 'app', revision),
    () => undo(store, 'app', revision, true),
    () => get(store, 'OLD', 1),
  ];
  for (const attempt of attempts) await expect(attempt()).rejects.toThrow(/The template \w+ (needs|would give)/);
});

test('a part and its template can be renamed or deleted together', async () => {
  const store = await database();
  await change(store, 'app', { rename: { USER: 'LOGIN' }, set: { URL: template('${LOGIN}') } });
  expect(await get(store, 'URL')).toBe('app');
  await change(store, 'app', { delete: ['LOGIN', 'URL'] });
  expect(Object.keys(await valuesOf(store, 'app'))).toEqual(['PASS', 'TEXT']);
});

test('an included template is filled in from the client that is read, and is kept whole in each', async () => {
  const store = await storeOf({
    shared: { HOST: 'db', NAME: 'main', URL: template('${HOST}/${NAME}'), KEY: 'k' },
    app: { NAME: 'own' },
  });
  await include(store, 'app', ['shared']);
  await change(store, 'app', { set: { AUTH: template('Bearer ${KEY}') } });
  expect([await get(store, 'URL'), (await valuesOf(store, 'shared')).URL]).toEqual(['db/own', 'db/main']);

  await expect(change(store, 'shared', { delete: ['KEY'] })).rejects.toThrow('break app. The template AUTH needs KEY');
  await expect(include(store, 'app', [])).rejects.toThrow('AUTH needs KEY');
  await expect(change(store, 'app', { set: { HOST: template('${URL}') } })).rejects.toThrow('HOST → URL → HOST');
  const writer = await memberWith(store, [{ level: 'write', client: 'shared' }]);
  const { message } = await change(store, 'shared', { delete: ['KEY'] }, await writer()).catch((error) => error);
  expect(message).toMatch(/^The change to KEY would break a template of a client that includes shared/);
  expect(message).not.toMatch(/\bapp\b|AUTH/);
});

test('small templates cannot make a client’s values larger than 10 MiB more', async () => {
  const store = await storeOf({ app: { BIG: 'x'.repeat(256 * KIB) } });
  const copies = (count) =>
    Object.fromEntries(Array.from({ length: count }, (_, at) => [`T${at}`, template('${BIG}')]));
  await expect(change(store, 'app', { set: copies(41) })).rejects.toThrow('10 MiB together');
  await change(store, 'app', { set: copies(40) });
  expect(Object.keys(await valuesOf(store, 'app'))).toHaveLength(41);
});

test('a damaged or lost part gives an error and never half a value, and other secrets can still be written', async () => {
  const store = await database();
  await damage(store, 'PASS');
  const outcomes = () => Promise.all([get(store, 'URL'), valuesOf(store, 'app')].map(outcomeOf));
  expect(await outcomes()).toEqual(['does_not_decrypt', 'does_not_decrypt']);
  expect(await events(store, { action: 'secret.read' })).toMatchObject([
    { target: 'secret:app/URL', outcome: 'failed' },
  ]);
  await tamper(store, 'DELETE FROM secrets WHERE name = ?', ['PASS']);
  await tamper(store, 'DELETE FROM client_secrets WHERE name = ?', ['PASS']);
  expect(await outcomes()).toEqual(['conflict', 'conflict']);
  await put(store, 'OTHER', 'x');
  await put(store, 'PASS', 'new');
  expect(await get(store, 'URL')).toBe('pg://app:new@db');
});

test('no change to the database turns text into a template, or a template into text', async () => {
  const store = await database();
  await tamper(store, 'UPDATE client_secrets SET template = ? WHERE name = ?', [true, 'TEXT']);
  await tamper(store, 'UPDATE client_secrets SET template = NULL WHERE name = ?', ['URL']);
  for (const name of ['TEXT', 'URL']) expect(await outcomeOf(get(store, name))).toBe('does_not_decrypt');
});

test('an import offers as templates the values that name another in the file, and makes only the chosen ones', async () => {
  const store = await storeWith({ PORT: '5432' });
  const file = 'HOST=db\nURL=${HOST}:${PORT}\nDSN=${HOST}\nHALF=${HOST}${NONE}\nPATH=${PATH}:${HOST}\nELSE=${PORT}\n';
  expect((await importText(store, file, { dryRun: true })).templates).toEqual(['URL', 'DSN']);
  await importText(store, file, { templates: ['URL', 'HALF'] });
  expect(await valuesOf(store, 'app')).toMatchObject({ URL: 'db:5432', DSN: '${HOST}', HALF: '${HOST}${NONE}' });

  expect((await importText(store, file)).changed).toEqual([]);
  expect((await importText(store, file, { templates: true })).changed).toEqual(['DSN']);
  expect((await importText(store, 'A=1\nB=${A}', { templates: true })).warnings).toEqual([]);
  await expect(importText(store, 'C=${D}\nD=${C}', { templates: true, dryRun: true })).rejects.toThrow('C → D → C');
});

test('importing a client’s own export leaves its templates and includes alone, unless the file says otherwise', async () => {
  const store = await storeOf({ shared: { KEY: 'k' }, app: { USER: 'app', URL: template('pg://${USER}') } });
  await include(store, 'app', ['shared']);
  const exported = await valuesOf(store, 'app');
  expect((await importText(store, JSON.stringify(exported))).unchanged).toHaveLength(3);
  const edited = { ...exported, USER: 'other' };
  expect((await importText(store, JSON.stringify(edited))).changed.sort()).toEqual(['URL', 'USER']);
  expect(await valuesOf(store, 'app')).toEqual(edited);
});

test('after any changes and includes, just those are refused that a plain model refuses, and every read agrees with it', async () => {
  const [CLIENTS, NAMES] = [
    ['app', 'one', 'two'],
    ['A', 'B', 'C', 'D'],
  ];
  const store = await storeOf(Object.fromEntries(CLIENTS.map((client) => [client, {}])));
  function expected({ secrets, includes }, client) {
    const all = Object.assign(
      {},
      ...(client === 'app' ? includes : []).map((other) => secrets[other]),
      secrets[client],
    );
    const fill = (name, depth) => {
      if (!all[name] || depth > NAMES.length) throw new Error('broken');
      const { value, template: fills } = all[name];
      return fills ? value.replace(/\$\{(\w)\}/g, (_all, part) => fill(part, depth + 1)) : value;
    };
    return Object.fromEntries(Object.keys(all).map((name) => [name, fill(name, 0)]));
  }
  const steps = fc.record({
    client: fc.constantFrom(...CLIENTS),
    name: fc.constantFrom(...NAMES),
    parts: fc.shuffledSubarray(NAMES, { maxLength: 2 }),
    includes: fc.shuffledSubarray(['one', 'two']),
    kind: fc.constantFrom('text', 'template', 'template', 'delete', 'include'),
  });

  let model = { secrets: { app: {}, one: {}, two: {} }, includes: [] };
  const seen = new Set();
  for (const [at, { client, name, parts, includes, kind }] of fc.sample(steps, 150).entries()) {
    const next = structuredClone(model);
    const content = { value: `${at}${parts.map((part) => `\${${part}}`).join('')}`, template: kind === 'template' };
    if (kind === 'delete' && !next.secrets[client][name]) continue;
    if (kind === 'include') next.includes = includes;
    else if (kind === 'delete') Reflect.deleteProperty(next.secrets[client], name);
    else next.secrets[client][name] = content;
    const whole = await outcomeOf((async () => CLIENTS.map((one) => expected(next, one)))());
    const outcome = await outcomeOf(
      kind === 'include'
        ? include(store, 'app', includes)
        : change(store, client, kind === 'delete' ? { delete: [name] } : { set: { [name]: content } }),
    );
    expect(outcome === 'allowed').toBe(whole === 'allowed');
    seen.add(outcome);
    if (outcome === 'allowed') model = next;
    const values = expected(model, 'app');
    expect(await valuesOf(store, 'app')).toEqual(values);
    if (name in values) expect(await get(store, name)).toBe(values[name]);
  }
  expect([...seen].sort()).toEqual(['allowed', 'conflict', 'invalid_input']);
});
