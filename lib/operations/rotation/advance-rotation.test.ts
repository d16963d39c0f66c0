import { expect, test } from 'vitest';
import { listTrusts } from '@/lib/operations/trusts/list-trusts';
import { updateTrust } from '@/lib/operations/trusts/update-trust';
import { createUpstream, updateUpstream } from '@/lib/operations/upstreams/change-upstream';
import { listUpstreams } from '@/lib/operations/upstreams/list-upstreams';
import { createWebhookPlaintext, updateWebhook } from '@/lib/operations/webhooks/change-webhook';
import { listWebhooks } from '@/lib/operations/webhooks/list-webhooks';
import { parse } from '@/lib/pure/schemas/common';
import { newWebhook } from '@/lib/pure/schemas/webhooks';
import { leaseOn } from '@/lib/store/processes/lease';
import { enter } from '@/lib/store/processes/presence';
import { OPERATOR } from '@/lib/store/rights/caller';
import { addTrust } from '@/test/support/logins';
import {
  begin,
  damage,
  finish,
  get,
  getAll,
  manySecrets,
  newStore,
  put,
  rotate,
  storeWith,
} from '@/test/support/store';
import { advanceRotation } from './advance-rotation';
import { destroyDataKey } from './destroy-data-key';
import { getKeyring } from './get-keyring';
import { ROTATION_LEASE } from './progress';
import { pauseRotation, resumeRotation, rollBackRotation } from './steer-rotation';
import { workOnRotation } from './work-on-rotation';

const envelopes = async (store) => (await getKeyring(store, OPERATOR)).versions.map((key) => key.envelopes);
const everything = async ({ db: { orm } }) => [
  await orm.secretVersion.findMany({ orderBy: { id: 'asc' } }),
  await orm.keyring.findMany(),
];

/** A rotation with one batch done and more to do. */
async function halfWay(secrets) {
  const store = await storeWith(secrets);
  const rotation = await begin(store);
  while ((await envelopes(store))[1] === 0) await workOnRotation(store);
  expect((await envelopes(store))[0]).toBeGreaterThan(0);
  return { store, rotation };
}

test('a dry run decrypts every envelope, names the one that fails, and changes nothing', async () => {
  const store = await storeWith({ A: '1', BAD: '2' });
  await put(store, 'A', '3');
  await damage(store, 'BAD');
  const before = await everything(store);
  expect(await rotate(store, { dryRun: true })).toMatchObject({
    state: 'done',
    total: 3,
    tables: [{ table: 'client_secrets', count: 3 }],
    versions: [{ version: 1, count: 3 }],
    unreadable: [{ label: 'app/BAD version 1', link: '/clients/app?secret=BAD', reason: 'does_not_decrypt' }],
    estimatedSeconds: expect.any(Number),
  });
  expect(await everything(store)).toEqual(before);
});

test('a rotation re-encrypts and verifies every version, large ones too, after which the old key can go', async () => {
  const secrets = { ...manySecrets(500), LARGE: 'x'.repeat(256 * 1024) };
  const store = await storeWith(secrets);
  await put(store, 'S0', 'newer');
  expect(await rotate(store)).toMatchObject({ state: 'done', toVersion: 2, processed: 502, verified: 502 });
  await destroyDataKey(store, OPERATOR, { version: 1 });
  const restarted = await newStore({ location: store.location });
  expect([await getAll(restarted), await get(restarted, 'S0', 1)]).toEqual([{ ...secrets, S0: 'newer' }, 'value 0']);
});

test('an unreadable value fails a rotation unless it is skipped on purpose, and keeps its key alive', async () => {
  const store = await storeWith({ A: '1', BAD: '2' });
  await damage(store, 'BAD');
  expect(await rotate(store)).toMatchObject({ state: 'failed', unreadable: [{ label: 'app/BAD version 1' }] });
  expect(await get(store, 'A')).toBe('1');
  expect(await rotate(store, { skipUnreadable: true })).toMatchObject({ state: 'done', unreadableCount: 1 });
  await expect(destroyDataKey(store, OPERATOR, { version: 1 })).rejects.toThrow('needed by 1 envelope');
});

test('a paused rotation does nothing, blocks another, and goes on where it stood', async () => {
  const { store, rotation } = await halfWay(manySecrets(1000));
  await pauseRotation(store, OPERATOR, rotation);
  expect(await workOnRotation(store)).toBe(false);
  await expect(begin(store)).rejects.toMatchObject({ code: 'conflict' });
  await resumeRotation(store, OPERATOR, rotation);
  expect(await finish(store, rotation)).toMatchObject({ state: 'done', processed: 1000 });
});

test('a rollback returns every envelope to the earlier key and keeps what was written meanwhile', async () => {
  const { store, rotation } = await halfWay(manySecrets(1000));
  await put(store, 'S999', 'meanwhile');
  const stale = await store.db.orm.rotation.findFirst();
  const lease = await leaseOn(store, store.db, ROTATION_LEASE);
  await Promise.all([advanceRotation(store, stale, lease), rollBackRotation(store, OPERATOR, rotation)]);
  await advanceRotation(store, stale, lease);
  expect((await finish(store, rotation)).state).toBe('rolled_back');
  expect([store.keyring.current, await envelopes(store)]).toEqual([1, [1001, 0]]);
  expect(await getAll(store)).toEqual({ ...manySecrets(1000), S999: 'meanwhile' });
  expect((await rotate(store)).toVersion).toBe(3);
});

test('values written while batches are in hand are not overwritten by their older selves', async () => {
  const secrets = manySecrets(1000);
  const store = await storeWith(secrets);
  const rotating = finish(store, await begin(store));
  for (let index = 0; index < 1000; index += 25) await put(store, `S${index}`, (secrets[`S${index}`] = 'new'));
  expect((await rotating).state).toBe('done');
  expect([await envelopes(store), await getAll(store)]).toEqual([[0, 1040], secrets]);
});

test('a second server leaves the work to a live one, and takes over when it has gone', async () => {
  const { store, rotation } = await halfWay(manySecrets(1000));
  const other = await newStore({ location: store.location });
  const leave = await enter(store, 'server');
  expect(await workOnRotation(other)).toBe(false);
  await leave();
  expect(await finish(other, rotation)).toMatchObject({ state: 'done', processed: 1000 });
});

test('each change of state that makes no sense is refused', async () => {
  const store = await storeWith({ A: '1' });
  const refused = (work, code = 'conflict') => expect(work).rejects.toMatchObject({ code });
  const [dryRun, first, second] = [await rotate(store, { dryRun: true }), await rotate(store), await rotate(store)];
  for (const steer of [pauseRotation, resumeRotation]) await refused(steer(store, OPERATOR, second));
  for (const rotation of [dryRun, first]) await refused(rollBackRotation(store, OPERATOR, rotation));
  await refused(destroyDataKey(store, OPERATOR, { version: 3 }));
  await refused(destroyDataKey(store, OPERATOR, { version: 9 }), 'not_found');
  await destroyDataKey(store, OPERATOR, { version: 2 });
  await refused(rollBackRotation(store, OPERATOR, second));
});

test.each(['upstreams', 'trusts', 'webhooks'])(
  'an edit of %s between a step’s reading and its writing is kept',
  async (table) => {
    const store = await storeWith({ TOKEN: 'token' });
    const [url, claims] = ['http://127.0.0.1', { sub: 'job' }];
    await createUpstream(store, OPERATOR, { name: 'api', baseUrl: url, client: 'app', secret: 'TOKEN' });
    const trust = await addTrust(store, { name: 'deploy', issuer: url, audience: 'before', claims });
    const webhook = await createWebhookPlaintext(store, OPERATOR, parse(newWebhook, { url, actions: ['*'] }));
    const [edit, list] = {
      upstreams: [() => updateUpstream(store, OPERATOR, { name: 'api', prefix: 'edited' }), listUpstreams],
      trusts: [() => updateTrust(store, OPERATOR, { id: trust.id, audience: 'edited' }), listTrusts],
      webhooks: [() => updateWebhook(store, OPERATOR, { id: webhook.id, name: 'edited' }), listWebhooks],
    }[table];

    const rotation = await begin(store);
    const { all } = store.db.sql;
    store.db.sql.all = async (text, parameters) => {
      const rows = await all(text, parameters);
      if (!text.includes(`FROM "${table}"`)) return rows;
      store.db.sql.all = all;
      await edit();
      return rows;
    };
    expect(await finish(store, rotation)).toMatchObject({ state: 'done' });
    expect(Object.values((await list(store, OPERATOR, { limit: 9 })).items[0])).toContain('edited');
    expect(await envelopes(store)).toEqual([0, 4]);
  },
);
