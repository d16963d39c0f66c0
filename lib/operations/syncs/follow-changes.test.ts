import { expect, test } from 'vitest';
import { getHealth } from '@/lib/operations/overview/get-health';
import { listConcerns } from '@/lib/operations/overview/list-concerns';
import { raiseConcerns } from '@/lib/operations/overview/raise-concerns';
import { pauseCopy } from '@/lib/operations/resume/pause';
import { resume } from '@/lib/operations/resume/resume';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change } from '@/test/support/changes';
import { newPlatform } from '@/test/support/platforms';
import { events, put } from '@/test/support/store';
import { followerOf, synced, syncTo } from '@/test/support/syncs';

async function turnedOn(kind, more) {
  const parts = await synced({ A: 'one' }, kind, more);
  await parts.sync.push();
  return parts;
}

test.each([
  ['github', (platform) => (platform.token = 'other'), 'may have expired'],
  ['vercel', (platform) => (platform.token = 'other'), 'may have expired'],
  ['cloudflare', (platform) => (platform.token = 'other'), 'may have expired'],
  ['github', (platform) => (platform.intercept = () => [403, {}]), 'It needs read and write access'],
  ['vercel', (platform) => (platform.intercept = () => [404, {}]), 'does not find shop (production)'],
  ['cloudflare', (platform) => platform.close(), 'cannot be reached'],
])('a failure at %s shows on the overview, in the metrics and as one event', async (kind, spoil, advice) => {
  const { store, platform, follow } = await turnedOn(kind);
  spoil(platform);
  await put(store, 'A', 'two');
  for (const seconds of [0, 3, 5]) await follow(seconds).then(() => raiseConcerns(store));
  const concern = { title: 'The sync to of app is failing', detail: expect.stringContaining(advice), urgent: true };
  expect(await listConcerns(store, OPERATOR)).toContainEqual(expect.objectContaining(concern));
  expect((await getHealth(store, OPERATOR)).syncs).toEqual({ failing: 1, behind: 0 });
  expect(await events(store, { target: 'concern:sync-failing' })).toHaveLength(1);
  expect(await events(store, { action: 'sync.push', outcome: 'failed' })).toHaveLength(1);
});

test('attempts come further apart, and a new token is tried at once', async () => {
  const { store, platform, sync, follow } = await turnedOn();
  platform.token = 'other';
  await put(store, 'A', 'two');
  const pauses = [];
  for (let left = 10; left > 0; left--) {
    await follow(pauses.length > 0 ? pauses.at(-1) + 1 : 0);
    pauses.push(Math.ceil((Date.parse((await sync.get()).nextAttemptAt) - Date.now()) / 1000));
  }
  expect(pauses).toEqual([2, 4, 8, 16, 32, 64, 128, 256, 300, 300]);
  await sync.update({ token: 'other' });
  await follow();
  expect([platform.values(), await sync.get()]).toMatchObject([{ A: 'two' }, { state: 'current', problem: null }]);
});

test.each([
  [429, () => ({ 'retry-after': '120' }), {}, 120],
  [
    403,
    () => ({ date: 'Sat, 01 Jan 2000 00:00:00 GMT', 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '946685400' }),
    {},
    600,
  ],
  [403, () => ({}), { message: 'You have exceeded a secondary rate limit.' }, 60],
])('after a rate limit with %i nothing is asked until the platform’s time', async (status, headers, body, seconds) => {
  const { store, platform, sync, follow } = await turnedOn();
  platform.intercept = ({ method }) => (method === 'PUT' ? [status, body, headers()] : undefined);
  await put(store, 'A', 'two').then(() => follow());
  platform.intercept = undefined;
  const { length } = platform.exchanges;
  await put(store, 'A', 'three').then(() => follow(seconds - 20));
  await expect(sync.push()).rejects.toThrow('rate limit');
  expect(platform.exchanges).toHaveLength(length);
  await follow(21);
  expect(platform.values()).toEqual({ A: 'three' });
});

test('a platform that does not answer holds up no other sync, and its own can still be deleted', async () => {
  const { store, platform, sync, follow } = await turnedOn();
  const other = await newPlatform('cloudflare');
  await (await syncTo(store, other, { name: 'z' })).push();
  const held = platform.hold();
  await change(store, 'app', { set: { A: 'two', B: 'new' } });
  await follow.look().then(follow.look);
  await held.arrived;
  await expect.poll(other.values).toEqual({ A: 'two', B: 'new' });
  await sync.remove();
  held.release();
  await follow.idle();
  expect([platform.values(), store.logged]).toEqual([{ A: 'two' }, []]);
});

test('a name whose answer was lost is still ours', async () => {
  const { store, platform, follow } = await turnedOn();
  platform.intercept = ({ method }, act) => (method === 'PUT' ? act() && [502] : undefined);
  await put(store, 'B', 'new').then(() => follow());
  expect(platform.values().B).toBe('new');
  await change(store, 'app', { delete: ['B'] }).then(() => follow());
  expect(platform.values()).toEqual({ A: 'one' });
});

test.each([
  [{ set: { A: 'three' } }, { A: 'three' }],
  [{ delete: ['A'] }, {}],
])('a request that arrives after its successor is undone: %j', async (next, values) => {
  const { store, platform, sync, follow } = await turnedOn('cloudflare');
  let late;
  platform.intercept = ({ method }, act) => (method === 'GET' || late ? undefined : (late = act) && [504]);
  await put(store, 'A', 'two').then(() => follow());
  await change(store, 'app', next).then(() => follow());
  late();
  expect(platform.values()).toEqual({ A: 'two' });
  await follow(31);
  expect([platform.values(), (await sync.get()).state]).toEqual([values, 'current']);
});

test('a worker that was taken for dead cannot leave an old value', async () => {
  const { store, platform, follow } = await turnedOn('cloudflare');
  const held = platform.hold();
  await put(store, 'A', 'two').then(follow.look).then(follow.look);
  await held.arrived;
  const successor = followerOf(store);
  await put(store, 'A', 'three').then(() => successor(61));
  expect(platform.values()).toEqual({ A: 'three' });
  held.release();
  await follow.idle();
  expect(platform.values()).toEqual({ A: 'two' });
  await successor();
  expect(platform.values()).toEqual({ A: 'three' });
});

test.each(['github', 'cloudflare'])(
  'a restored copy does not put its older value back on %s by itself',
  async (kind) => {
    const { store, platform, sync, follow } = await turnedOn(kind);
    await pauseCopy(store, OPERATOR);
    if (kind === 'github') platform.set('A', 'newer');
    else platform.bindings.get('A').text = 'newer';
    for (const attempt of [sync.push, sync.dryRun, () => sync.remove(true)])
      await expect(attempt()).rejects.toThrow('paused');
    await resume(store, OPERATOR);
    await put(store, 'B', 'new').then(() => follow());
    expect(platform.values()).toEqual({ A: 'newer', B: 'new' });
    expect((await sync.get()).problem).toContain('Not sent: A. It may have been changed');
  },
);
