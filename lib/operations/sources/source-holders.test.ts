import { expect, test } from 'vitest';
import { OPERATOR } from '@/lib/store/rights/caller';
import { startInstance } from '@/test/support/instances';
import { hasRedisServer, sourceServer } from '@/test/support/source-servers';
import { SOURCE, storeWithSource } from '@/test/support/sources';
import { keyCaller, outcomeOf } from '@/test/support/users';
import { getSource } from './list-sources';
import { dismissHolder } from './source-holders';

test.runIf(hasRedisServer())(
  'an old password waits for a replica that still runs with it, though its key has fetched the new one',
  async () => {
    const { store, rotate } = await storeWithSource(await sourceServer('Redis'));
    await rotate();
    const key = await keyCaller(store, { label: 'web', client: 'app' });
    const [first, second] = [await startInstance(store, key, 'web1'), await startInstance(store, key, 'web2')];
    await rotate();
    const states = async () => (await getSource(store, OPERATOR, SOURCE)).holders.map(({ state }) => state);
    await first.restart();
    expect([await states(), await outcomeOf(rotate())]).toEqual([['holding'], 'still_held']);
    await dismissHolder(store, OPERATOR, { ...SOURCE, actor: `key:${key.id}` });
    expect(await states()).toEqual(['dismissed']);
    await second.restart();
    expect(await states()).toEqual(['moved']);
  },
);
