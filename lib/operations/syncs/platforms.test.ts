// What a push does differently on one platform. AWS needs moto, and is in test/syncs.
import { expect, test } from 'vitest';
import { change } from '@/test/support/changes';
import { manySecrets } from '@/test/support/store';
import { synced } from '@/test/support/syncs';

test('Cloudflare gets values together, and a name of another binding cannot be taken over', async () => {
  const { platform, sync } = await synced({ ...manySecrets(130), MODE: 'x' }, 'cloudflare');
  platform.bindings.set('MODE', { name: 'MODE', type: 'plain_text', text: 'theirs' });
  platform.bindings.set('DB', { name: 'DB', type: 'd1' });
  const { added, skipped } = await sync.push({ overwrite: ['MODE'] });
  expect([added.length, skipped.length, platform.writes().length]).toEqual([127, 4, 2]);
  expect(platform.bindings.get('MODE').text).toBe('theirs');
});

test('a name for which the Worker has no room keeps no changed value from it', async () => {
  const { store, platform, sync } = await synced({ A: 'one' }, 'cloudflare');
  await sync.push();
  platform.intercept = ({ body }) => body?.secrets.B && [400, { errors: [{ code: 10055 }] }];
  await change(store, 'app', { set: { A: 'two', B: 'new' } });
  expect(await sync.push()).toMatchObject({
    changed: ['A'],
    problem: expect.stringMatching(/^Not sent: B\. .*free plan/),
  });
  expect(platform.values()).toEqual({ A: 'two' });
});

test('Vercel gets sensitive variables, and other environments and branches keep theirs', async () => {
  const { store, platform, sync, follow } = await synced(
    { A: 'one', SHARED: 'ours', OWN: 'ours', NEXT_PUBLIC_X: 'x', TZ: 'x' },
    'vercel',
  );
  platform.add({ key: 'SHARED', value: 'theirs', target: ['production', 'preview'] });
  platform.add({ key: 'OWN', value: 'theirs' });
  platform.add({ key: 'A', value: 'theirs', target: ['preview'], gitBranch: 'next' });
  for (let at = 0; at < 45; at++) platform.add({ key: `OTHER_${at}`, value: 'x', target: ['development'] });
  platform.intercept = ({ method }) => (method === 'POST' ? [400, {}] : undefined);
  expect(await sync.push({ overwrite: ['SHARED'] })).toMatchObject({ ok: false, changed: [] });
  expect(platform.values().SHARED).toBe('theirs');

  platform.intercept = undefined;
  expect(await sync.push({ overwrite: ['SHARED', 'OWN'] })).toMatchObject({
    changed: ['OWN', 'SHARED'],
    skipped: ['TZ'],
  });
  const types = platform.variables
    .filter(({ target }) => target.includes('production'))
    .map(({ key, type }) => [key, type]);
  expect(Object.fromEntries(types)).toEqual({
    A: 'sensitive',
    SHARED: 'sensitive',
    OWN: 'sensitive',
    NEXT_PUBLIC_X: 'encrypted',
  });
  await change(store, 'app', { delete: ['SHARED', 'A'] });
  await follow();
  expect([platform.values(), platform.values('preview')]).toEqual([
    { OWN: 'ours', NEXT_PUBLIC_X: 'x' },
    { SHARED: 'theirs' },
  ]);
  expect(platform.variables.find(({ gitBranch }) => gitBranch).value).toBe('theirs');
});
