import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { newDatabaseUrl } from '@/test/support/databases';
import { Keyward } from '@/test/support/keyward';
import { killAtPoints } from '@/test/support/kills';
import { newPlatform } from '@/test/support/platforms';

const SYNC = '/clients/app/syncs/to';
const stateOn = (server) => async () => (await server.ok('GET', SYNC)).state;

async function withSync() {
  const [keyward, platform] = [new Keyward({ database: { url: await newDatabaseUrl() } }), await newPlatform()];
  const server = await keyward.start();
  await server.fill({ A: 'one' });
  await server.ok('POST', '/clients/app/syncs', platform.body);
  await server.ok('POST', `${SYNC}/push`);
  return { keyward, platform, server };
}

test('after a kill on either side of a request, its name is still ours and its read on record', async () => {
  const { keyward, platform, server: first } = await withSync();
  await first.stop();
  await killAtPoints({ 'sync: recorded': 'not there', 'sync: accepted': 'there' }, async (kill, point, env) => {
    const victim = await keyward.start([], { env });
    await victim.ok('PUT', '/clients/app/secrets/NEW', { value: point });
    await kill(victim);
    const where = platform.values().NEW === point ? 'there' : 'not there';
    const server = await keyward.start();
    const { items } = await server.ok('GET', '/audit?action=secret.read&target=secret:app/NEW');
    expect(items[0].actor).toMatch(/^sync:/);
    await expect.poll(stateOn(server)).toBe('current');
    expect(platform.values()).toEqual({ A: 'one', NEW: point });
    await server.ok('DELETE', '/clients/app/secrets/NEW');
    await expect.poll(stateOn(server)).toBe('current');
    expect(platform.values()).toEqual({ A: 'one' });
    await server.stop();
    return where;
  });
});

test('two servers never write at once, and the newest values arrive although one is killed', async () => {
  const { keyward, platform, server: one } = await withSync();
  const two = await keyward.start();
  let [open, most] = [0, 0];
  platform.intercept = async ({ method }) => {
    if (method !== 'PUT') return;
    most = Math.max(most, ++open);
    await sleep(400);
    open--;
  };
  for (let round = 0; round < 12; round++) {
    await [one, two][round % 2].ok('POST', '/clients/app/changes', { set: { A: `a${round}`, B: `b${round}` } });
    await sleep(350);
  }
  await expect.poll(platform.values).toEqual({ A: 'a11', B: 'b11' });
  expect(most).toBe(1);

  const held = platform.hold({ acts: true });
  await one.ok('PUT', '/clients/app/secrets/A', { value: 'cut off' });
  void one.api('POST', `${SYNC}/push`).catch(() => {});
  await held.arrived;
  await one.stop('SIGKILL');
  held.release();
  await two.ok('PUT', '/clients/app/secrets/A', { value: 'last' });
  await expect.poll(stateOn(two)).toBe('current');
  expect([platform.values(), (await two.ok('GET', '/audit/verify')).ok]).toEqual([{ A: 'last', B: 'b11' }, true]);
});

test('rotate-key leaves a sync current, with nothing to send', async () => {
  const { keyward, server } = await withSync();
  await server.stop();
  await keyward.ok(['rotate-key']);
  const after = await keyward.start();
  expect(await after.ok('POST', `${SYNC}/push`)).toMatchObject({ ok: true, added: [], changed: [] });
  const { items } = await after.ok('GET', '/clients/app/secrets/A/holders');
  expect(items.find(({ actor }) => actor.startsWith('sync:'))).toMatchObject({ actorName: 'app/to', current: true });
});
