import { expect, test } from 'vitest';
import { listClientAccess } from '@/lib/operations/access/client-access';
import { createClient } from '@/lib/operations/clients/create-client';
import { listHolders } from '@/lib/operations/holders/list-holders';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { listConcerns } from '@/lib/operations/overview/list-concerns';
import { reviewProposal } from '@/lib/operations/proposals/review-proposal';
import { updateUser } from '@/lib/operations/users/change-user';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, include, storeOf, template } from '@/test/support/changes';
import { exposureOf } from '@/test/support/checklists';
import { newPlatform } from '@/test/support/platforms';
import { protect, team } from '@/test/support/proposals';
import { NEW, OLD, replacing } from '@/test/support/replacements';
import { storeWith } from '@/test/support/store';
import { followerOf, syncTo } from '@/test/support/syncs';
import { firstAdmin, joined, keyCaller } from '@/test/support/users';
import { updateSync } from './change-sync';

async function isCurrent(store, { actor }, client = 'app') {
  const { items } = await listHolders(store, OPERATOR, { client, name: 'KEY', limit: 100 });
  return items.find((holder) => holder.actor === actor).current;
}

test('a replacement waits until the platform has accepted the value, also inside an includer’s template', async () => {
  const store = await storeOf({ app: { KEY: OLD }, web: {} });
  await include(store, 'web', ['app']);
  await change(store, 'web', { set: { URL: template('https://${KEY}@api') } });
  const [platform, follow, { start, get, finish }] = [await newPlatform(), followerOf(store), replacing(store)];
  const sync = await syncTo(store, platform, { client: 'web', names: ['URL'] });
  await sync.push();
  expect([await isCurrent(store, sync), await exposureOf(store, sync.actor)]).toEqual([
    true,
    expect.arrayContaining(['app/KEY']),
  ]);

  const replacement = await start();
  const holding = { actor: sync.actor, actorName: 'web/to', state: 'holding', waitsFor: 'push' };
  for (const status of [403, 500]) {
    platform.intercept = ({ method }) => (method === 'PUT' ? [status, {}] : undefined);
    await follow(10);
    expect([await get(replacement), await isCurrent(store, sync)]).toMatchObject([
      { state: 'moving', holders: [holding] },
      false,
    ]);
  }
  await expect(finish(replacement)).rejects.toThrow('still with 1 holder: web/to');
  platform.intercept = undefined;
  await follow(10);
  expect(platform.values()).toEqual({ URL: `https://${NEW}@api` });
  expect([await get(replacement), await isCurrent(store, sync)]).toMatchObject([
    { state: 'ready', holders: [{ state: 'moved' }] },
    true,
  ]);
});

test('it waits for a value that has become a template with the same text', async () => {
  const [store, platform] = [await storeWith({ URL: `https://${OLD}@api` }), await newPlatform()];
  const sync = await syncTo(store, platform, { names: ['URL'] });
  await sync.push();
  await change(store, 'app', { set: { KEY: OLD, URL: template('https://${KEY}@api') } });
  await followerOf(store)();
  expect(await replacing(store).start()).toMatchObject({
    state: 'moving',
    holders: [{ actor: sync.actor, state: 'holding' }],
  });
});

test('it waits for a copy whose name is gone here, and for one that somebody pasted', async () => {
  const store = await storeWith({ KEY: OLD });
  const [ours, pasted, follow, { start, get }] = [
    await newPlatform(),
    await newPlatform(),
    followerOf(store),
    replacing(store),
  ];
  pasted.set('KEY', OLD);
  const [first, second] = [await syncTo(store, ours), await syncTo(store, pasted, { name: 'pasted' })];
  for (const sync of [first, second]) await sync.push();
  ours.intercept = () => [500];
  await first.update({ names: ['OTHER'] });
  const replacement = await start();
  await follow();
  const waits = async () =>
    Object.fromEntries((await get(replacement)).holders.map((one) => [one.actorName, one.waitsFor]));
  expect(await waits()).toEqual({ 'app/to': 'push', 'app/pasted': 'overwrite' });
  ours.intercept = undefined;
  await second.push({ overwrite: ['KEY'] });
  await follow(3);
  expect([ours.values(), (await get(replacement)).state]).toEqual([{}, 'ready']);
});

test('on Vercel a value has moved only with a deployment that began after its push and is live', async () => {
  const [store, platform] = [await storeWith({ KEY: OLD }), await newPlatform('vercel')];
  const [sync, follow, { start, get }] = [await syncTo(store, platform), followerOf(store), replacing(store)];
  expect(await sync.push()).toMatchObject({ ok: true, awaitsDeployment: true });
  expect([(await sync.get()).state, await isCurrent(store, sync)]).toEqual(['behind', false]);
  platform.deploy();
  await follow(6);
  expect([(await sync.get()).state, await isCurrent(store, sync)]).toEqual(['current', true]);

  const earlier = platform.deploy({ readyState: 'BUILDING' });
  const replacement = await start();
  await follow();
  earlier.readyState = 'READY';
  for (const facts of [{ readyState: 'ERROR' }, { target: null }, { readySubstate: 'STAGED' }]) platform.deploy(facts);
  await follow(16 * 60);
  expect(platform.values().KEY).toBe(NEW);
  expect(await get(replacement)).toMatchObject({ state: 'moving', holders: [{ waitsFor: 'deployment' }] });
  expect((await listConcerns(store, OPERATOR)).map(({ id }) => id)).toContain('sync-undeployed');
  platform.deploy({ readySubstate: 'PROMOTED' });
  await follow(61);
  expect([(await get(replacement)).state, await isCurrent(store, sync)]).toEqual(['ready', true]);
});

test('the deploy hook is called once for a push, and again if it has failed', async () => {
  const [store, platform] = [await storeWith({ A: '1', B: '2' }), await newPlatform('vercel')];
  const [sync, follow] = [await syncTo(store, platform, { deployHook: platform.hook }), followerOf(store)];
  const calls = () => platform.exchanges.filter(({ path }) => platform.hook.endsWith(path));
  platform.intercept = ({ path }) => (platform.hook.endsWith(path) ? [404, {}] : undefined);
  expect((await sync.push()).problem).toMatch(/^The deploy hook at [\d.:]+ answered 404/);
  platform.intercept = undefined;
  await follow(3);
  expect((await sync.get()).state).toBe('behind');
  for (const seconds of [6, 3601]) await follow(seconds);
  expect([calls().length, (await sync.get()).state]).toEqual([2, 'current']);
  expect(JSON.stringify(await sync.get())).not.toContain('made-up');
});

test('a sync of protected values shows as an override, in the access review and in a proposal’s review', async () => {
  const { store, admin, dev } = await team();
  await joined(store, 'admin');
  await protect(store);
  await createClient(store, OPERATOR, { name: 'web' });
  await include(store, 'web', ['app']);
  const sync = await syncTo(store, await newPlatform(), { client: 'web', names: ['URL'] }, admin.self);
  expect(await store.db.orm.override.findMany()).toMatchObject([
    { client: 'app', did: expect.stringContaining('acme/shop') },
  ]);
  await sync.push();
  const { items } = await listClientAccess(store, OPERATOR, { client: 'app', limit: 100 });
  expect(items).toContainEqual(expect.objectContaining({ subject: sync.actor, level: 'read', through: 'include:web' }));
  const reviewOf = async (set) => admin(reviewProposal, await dev.propose({ set }));
  expect(await reviewOf({ A: 'a part of URL' })).toMatchObject({ pushing: 1, syncs: [{ client: 'web', name: 'to' }] });
  expect(await reviewOf({ B: 'not chosen' })).toMatchObject({ pushing: 0 });
});

test.each([
  ['is disabled', (store, { id }) => updateUser(store, OPERATOR, { id, disabled: true })],
  ['is no longer an admin', (store, { id }) => updateUser(store, OPERATOR, { id, role: 'member' })],
  ['is a key that has leaked', (store, { id }) => revokeKeys(store, OPERATOR, { ids: [id], leaked: true })],
])('a sync sends nothing more once whoever gave its token %s', async (how, end) => {
  const [store, platform] = [await storeWith({ A: 'one' }), await newPlatform()];
  const [{ caller: staying }, follow] = [await firstAdmin(store), followerOf(store)];
  const leaving = how.includes('key')
    ? await keyCaller(store, { tier: 'admin' })
    : (await joined(store, 'admin')).caller;
  await (await syncTo(store, platform, {}, leaving)).push();
  await end(store, leaving);
  await follow();
  expect((await listConcerns(store, OPERATOR)).find(({ id }) => id === 'sync-failing').detail).toContain(
    'lost their rights',
  );
  await change(store, 'app', { set: { A: 'two' } }).then(() => follow());
  expect(platform.values()).toEqual({ A: 'one' });
  await updateSync(store, staying, { client: 'app', name: 'to', token: platform.token }).then(() => follow());
  expect(platform.values()).toEqual({ A: 'two' });
});
