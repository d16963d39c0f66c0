import { expect, test } from 'vitest';
import { DAY, MINUTE } from '@/lib/base/time';
import { deleteSecret } from '@/lib/operations/changes/delete-secret';
import { createClient } from '@/lib/operations/clients/create-client';
import { updateClient } from '@/lib/operations/clients/update-client';
import { forgetOldUsage } from '@/lib/operations/keys/forget-old-usage';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { getKey } from '@/lib/operations/keys/list-keys';
import { reissueKey } from '@/lib/operations/keys/reissue-key';
import { updateKey } from '@/lib/operations/keys/update-key';
import { createTokenCounts } from '@/lib/store/counts/token-counts';
import { enter } from '@/lib/store/processes/presence';
import { OPERATOR } from '@/lib/store/rights/caller';
import { write } from '@/lib/store/write';
import { travel } from '@/test/support/clock';
import { newGate } from '@/test/support/gate';
import { events, newStore, put, rotate, tamper } from '@/test/support/store';
import { firstAdmin, memberWith, outcomeOf } from '@/test/support/users';
import { createUpstream, deleteUpstream, updateUpstream } from './change-upstream';
import { getTokenChart, listKeyTokens } from './key-tokens';
import { listUpstreams } from './list-upstreams';
import { allowCall, useCredentialPlaintext } from './use-upstream';

const API = { name: 'api', baseUrl: 'http://127.0.0.1/v1/', client: 'app', secret: 'TOKEN' };

async function withUpstream() {
  const { store, as, issue } = await newGate();
  await createClient(store, OPERATOR, { name: 'app' });
  await put(store, 'TOKEN', 'first');
  await createUpstream(store, OPERATOR, API);
  const key = await issue({ client: 'app', upstreams: ['api'], monthlyTokens: 5e9 });
  const use = (who = key) =>
    as(who, async (_, rights) =>
      useCredentialPlaintext(store, await allowCall(store, rights, { name: 'api', method: 'GET', path: '/' })),
    ).then(
      ({ plaintext }) => plaintext,
      (error) => error.code,
    );
  const list = async () => (await listUpstreams(store, OPERATOR, { limit: 10 })).items;
  return { store, issue, key, use, list };
}

test('bad settings are refused and change nothing', async () => {
  const { store, issue, list } = await withUpstream();
  await put(store, 'LINES', 'one\ntwo');
  for (const [code, changes] of [
    ['conflict', { name: 'api' }],
    ['not_found', { client: 'none' }],
    ['not_found', { secret: 'NONE' }],
    ['invalid_input', { secret: 'LINES' }],
    ...[undefined, 'ftp://127.0.0.1', 'http://u:p@127.0.0.1', 'http://127.0.0.1/?'].map((baseUrl) => [
      'invalid_input',
      { baseUrl },
    ]),
  ])
    expect(await outcomeOf(createUpstream(store, OPERATOR, { ...API, name: 'new', ...changes }))).toBe(code);
  expect(await outcomeOf(issue({ upstreams: ['none'] }))).toBe('not_found');
  expect(await list()).toMatchObject([
    { ...API, baseUrl: 'http://127.0.0.1/v1', prefix: 'Bearer ', paths: ['*'], problem: null },
  ]);
});

test('a use is on record before the first call and once an hour, and follows the secret from any server', async () => {
  const { store, key, use, list } = await withUpstream();
  const uses = () => events(store, { action: 'secret.use' });
  await tamper(store, 'UPDATE state SET id = 2');
  expect(await use()).toBe('unavailable');
  await tamper(store, 'UPDATE state SET id = 1');
  expect(await Promise.all([use(), use(), use()])).toEqual(['first', 'first', 'first']);
  expect(await uses()).toMatchObject([
    { actor: `key:${key.id}`, target: 'secret:app/TOKEN', details: { upstream: 'api', version: 1 } },
  ]);

  const second = await newStore({ location: store.location });
  await put(second, 'TOKEN', 'second');
  await rotate(second);
  travel(59 * MINUTE);
  expect([await use(), (await uses()).length]).toEqual(['second', 1]);
  travel(2 * MINUTE);
  expect([await use(), (await uses()).length]).toEqual(['second', 2]);

  await deleteSecret(second, OPERATOR, { client: 'app', name: 'TOKEN' });
  expect([await use(), (await list())[0].problem]).toEqual(['upstream_unusable', 'app has no secret named TOKEN.']);
  await createClient(second, OPERATOR, { name: 'shared' });
  await put(second, 'TOKEN', 'included', { client: 'shared' });
  await updateClient(second, OPERATOR, { client: 'app', includes: ['shared'] });
  expect(await use()).toBe('included');
  await put(second, 'TOKEN', 'changed at home', { client: 'shared' });
  expect(await use()).toBe('changed at home');
  await put(second, 'BUILT', 'id:${TOKEN}', { template: true });
  await updateUpstream(second, OPERATOR, { name: 'api', secret: 'BUILT' });
  expect(await use()).toBe('id:changed at home');
});

test('only an admin who has just signed in gives an upstream, and a new one of the same name is not inherited', async () => {
  const { store, key, use } = await withUpstream();
  const admin = (await firstAdmin(store)).caller;
  const member = await (await memberWith(store, [{ level: 'manage', client: 'app' }]))();
  const own = await issueKey(store, member, { label: 'Own', tier: 'client', client: 'app', upstreams: [] });
  for (const attempt of [
    () => issueKey(store, member, { label: 'Own', tier: 'client', client: 'app', upstreams: ['none'] }),
    () => updateKey(store, member, { id: own.id, upstreams: ['api'] }),
    () => updateKey(store, member, { id: key.id, upstreams: [] }),
    () => updateKey(store, member, { id: key.id, monthlyTokens: null }),
    () => updateKey(store, member, { id: key.id, allowedModels: ['*'] }),
    () => reissueKey(store, member, { id: key.id, graceSeconds: 0 }),
  ])
    expect(await outcomeOf(attempt())).toBe('forbidden');
  const successor = await reissueKey(store, admin, { id: key.id, graceSeconds: 3600 });
  expect([successor.upstreams, successor.monthlyTokens, await use(successor)]).toEqual([['api'], 5e9, 'first']);

  await deleteUpstream(store, admin, { name: 'api' });
  await createUpstream(store, admin, API);
  expect([await use(), (await getKey(store, admin, key)).upstreams]).toEqual(['forbidden', []]);
  travel(30 * MINUTE);
  for (const attempt of [
    () => updateKey(store, admin, { id: own.id, upstreams: ['api'] }),
    () => updateUpstream(store, admin, { name: 'api', baseUrl: 'http://127.0.0.1:1' }),
    () => createUpstream(store, admin, { ...API, name: 'new' }),
  ])
    expect(await outcomeOf(attempt())).toBe('reauthentication_required');
});

test('no change to the database gives a key an upstream, a larger budget or another secret', async () => {
  const { store, issue, key, use, list } = await withUpstream();
  const [plain, other] = [await issue(), await issue({ upstreams: ['api'] })];
  const [{ upstreams }] = await store.db.sql.all('SELECT upstreams FROM "keys" WHERE id = ?', [key.id]);
  await tamper(store, 'UPDATE "keys" SET upstreams = ? WHERE id = ?', [upstreams, plain.id]);
  await tamper(store, 'UPDATE "keys" SET monthly_tokens = NULL WHERE id = ?', [key.id]);
  expect([await use(plain), await use(), await use(other)]).toEqual(['invalid_key', 'invalid_key', 'first']);
  await tamper(store, 'UPDATE upstreams SET client_id = ?', ['other']);
  expect([await use(other), (await list())[0].problem]).toEqual([
    'does_not_decrypt',
    expect.stringContaining('do not decrypt'),
  ]);
  await deleteUpstream(store, OPERATOR, { name: 'api' });
  expect(await use(plain)).toBe('invalid_key');
});

test('tokens add up across servers and failed writes, start again each month, and take bounded rows', async () => {
  travel(Date.UTC(new Date().getUTCFullYear() + 1, 0, 30, 12) - Date.now());
  const { store, key } = await withUpstream();
  let isDown = true;
  const commit = (work) => (isDown ? Promise.reject(new Error('down')) : write(store, ({ sql }) => work(sql)));
  const other = createTokenCounts({ processId: 'other', commit, log: store.log });
  const spent = async () => (await getTokenChart(store, OPERATOR, key)).spent;
  other.add(key.id, 'api', 'small', { input: 3e9, output: 1 });
  await other.flush();
  isDown = false;
  await other.flush();
  store.tokens.add(key.id, 'api', 'small', { input: 10, output: 1 });
  expect(await spent()).toBe(3e9 + 12);
  const list = (more) => listKeyTokens(store, OPERATOR, { id: key.id, limit: 1000, ...more });
  expect((await list()).items).toEqual([
    { day: expect.stringMatching(/-01-30$/), upstream: 'api', model: 'small', input: 3e9 + 10, output: 2 },
  ]);

  travel(DAY);
  for (let at = 0; at < 150; at++) store.tokens.add(key.id, 'api', `m${at}`, { input: 1, output: 0 });
  expect(await spent()).toBe(3e9 + 162);
  const { items, nextCursor } = await list({ limit: 101 });
  expect(items.find(({ model }) => model === 'other').input).toBe(50);
  expect(await list({ cursor: nextCursor })).toMatchObject({ items: [{ model: 'small' }], nextCursor: null });
  travel(DAY);
  expect(await spent()).toBe(0);
  travel(89 * DAY);
  await forgetOldUsage(store);
  expect((await list()).items).toHaveLength(101);
});

test('all servers see a hold, one that a dead server leaves is spent, and reissued keys share a budget', async () => {
  const { store, key } = await withUpstream();
  const other = await newStore({ location: store.location });
  // Both, or whichever comes second would take the other's hold for that of a dead server.
  const [leave, leaveToo] = [await enter(other, 'server'), await enter(store, 'server')];
  const reserve = (server, id, tokens) => server.tokens.reserve({ id, budgetId: key.id, tokens, limit: 1000 });
  const verdicts = await Promise.all([...'abcd'].map((id, at) => reserve(at % 2 ? store : other, id, 400)));
  expect(verdicts.toSorted()).toEqual(['busy', 'busy', 'held', 'held']);
  for (const server of [store, other]) for (const id of 'abcd') server.tokens.release(id);
  await store.tokens.flush();

  expect([await reserve(other, 'e', 700), await reserve(store, 'f', 400)]).toEqual(['held', 'busy']);
  await Promise.all([leave(), leaveToo()]);
  const second = await reissueKey(store, OPERATOR, { id: key.id, graceSeconds: 60 });
  const third = await reissueKey(store, OPERATOR, { id: second.id, graceSeconds: 0 });
  expect([(await getTokenChart(store, OPERATOR, third)).spent, await reserve(store, 'g', 400)]).toEqual([700, 'held']);
  store.tokens.add(third.id, 'api', 'small', { input: 100, output: 200 });
  store.tokens.release('g');
  expect(await reserve(store, 'h', 1)).toBe('spent');
});
