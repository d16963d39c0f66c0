import { expect, test } from 'vitest';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, include, storeOf, undo } from '@/test/support/changes';
import { outcomeOf } from '@/test/support/users';
import { createUpstream } from './change-upstream';
import { listUpstreamChoices, listUpstreams } from './list-upstreams';

async function gateway(client) {
  const store = await storeOf({ base: { TOKEN: 'token' }, app: { OWN: 'not for the provider' } });
  await include(store, 'app', ['base']);
  await createUpstream(store, OPERATOR, { name: 'ai', preset: 'openai', client, secret: 'TOKEN' });
  return Object.assign(store, { upstream: async () => (await listUpstreams(store, OPERATOR, { limit: 1 })).items[0] });
}

test.each(['base', 'app'])(
  'an upstream of %s follows the renaming of its secret, and the undo of that',
  async (client) => {
    const store = await gateway(client);
    const { revision, warning } = await change(store, 'base', { rename: { TOKEN: 'KEY' } });
    expect([await store.upstream(), warning]).toMatchObject([{ secret: 'KEY', problem: null }, undefined]);
    await undo(store, 'base', revision);
    expect(await store.upstream()).toMatchObject({ secret: 'TOKEN', problem: null });
    expect((await change(store, 'base', { delete: ['TOKEN'] })).warning).toContain(
      'upstream ai. Without it, its calls fail',
    );
  },
);

test('no renaming makes an upstream send another secret', async () => {
  const store = await gateway('app');
  expect(await outcomeOf(change(store, 'base', { rename: { TOKEN: 'OWN' } }))).toBe('conflict');
  await change(store, 'app', { set: { TOKEN: 'override' } });
  await change(store, 'base', { rename: { TOKEN: 'KEY' } });
  expect(await store.upstream()).toMatchObject({ secret: 'TOKEN', problem: null });
});

test('a key’s form is told of every client in which the credential can be read', async () => {
  expect(await listUpstreamChoices(await gateway('app'), OPERATOR)).toMatchObject([{ readableIn: ['base', 'app'] }]);
});
