import { expect, test } from 'vitest';
import { newPlatform } from '@/test/support/platforms';
import { put, storeWith } from '@/test/support/store';
import { synced, syncTo } from '@/test/support/syncs';

test.each([
  [{ token: 'Bearer hunter2' }, 'one word'],
  [{ token: ' \r\n' }, 'The token is empty.'],
  [{ target: { repository: 'acme/..' } }, 'acme/shop'],
  [{ target: { repository: 'https://github.com/acme/shop' } }, 'acme/shop'],
  [{ target: { repository: 'acme/shop', environment: '..' } }, 'production'],
  [{ target: { repo: 'acme/shop' } }, 'acme/shop'],
  [{ baseUrl: 'http://github.example' }, 'https://'],
  [{ baseUrl: 'https://169.254.169.254' }, 'never connects'],
  [{ deployHook: 'https://example.com/hook' }, 'no deploy hook'],
  [{ kind: 'aws', target: { region: 'eu-west-1', secret: 'a' }, token: 'hunter2' }, 'KEY_ID:SECRET'],
  [{ kind: 'aws', target: { region: 'example.com/', secret: 'a' }, token: 'a:b' }, 'eu-west-1'],
  [{ names: [] }, 'from 1 to 100'],
])('a sync with %j is refused', async (more, message) => {
  const store = await storeWith();
  await expect(syncTo(store, await newPlatform(), more)).rejects.toThrow(message);
  expect(await store.db.orm.sync.count()).toBe(0);
});

test('with another target a sync is off and owns nothing, and its token goes to no other server', async () => {
  const { store, platform, sync, follow } = await synced({ A: 'one' });
  await sync.push();
  await expect(sync.update({ baseUrl: 'https://elsewhere.example' })).rejects.toThrow('give the token again');
  platform.set('A', 'pasted', 'prod');
  expect(await sync.update({ target: { repository: 'acme/shop', environment: 'prod' } })).toMatchObject({
    state: 'new',
  });
  await put(store, 'A', 'two').then(() => follow());
  expect(await sync.push()).toMatchObject({ conflicts: ['A'] });
  expect([platform.values(), platform.values('prod')]).toEqual([{ A: 'one' }, { A: 'pasted' }]);
});
