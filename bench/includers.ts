import { writeSecret } from '@/lib/operations/changes/write-secret';
import { createClient } from '@/lib/operations/clients/create-client';
import { updateClient } from '@/lib/operations/clients/update-client';
import { OPERATOR } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { medians, report, timed } from './report';
import { addClient, newValue, range, seedWith } from './seed';
import { startKeyward } from './servers';

const INCLUDERS = 2000;

async function fill(store: Store): Promise<[]> {
  await addClient(store, 'shared', 30);
  await addClient(store, 'other', 1);
  for (const client of range(INCLUDERS).map((index) => `includer-${index}`)) {
    await createClient(store, OPERATOR, { name: client });
    await updateClient(store, OPERATOR, { client, includes: ['shared'] });
    await writeSecret(store, OPERATOR, {
      client,
      name: 'URL',
      value: 'postgres://app:${SECRET_0|url}@db',
      template: true,
    });
  }
  return [];
}

/** A write to an included client checks every template that uses it, and holds the write lock for that. */
export async function measureIncluders(dataDir: string, databaseUrl?: string): Promise<void> {
  const keyward = await startKeyward(await seedWith(dataDir, 0, databaseUrl, fill));
  const write = async (client: string): Promise<number> =>
    1000 * (await timed(() => keyward.call('PUT', `/clients/${client}/secrets/SECRET_0`, { value: newValue() })));
  const { alone, beside } = await medians(5, {
    alone: () => write('other'),
    async beside() {
      const heavy = { done: false };
      const writing = write('shared').finally(() => (heavy.done = true));
      let longest = 0;
      while (!heavy.done) longest = Math.max(longest, await write('other'));
      return writing.then(() => longest);
    },
  });
  report('The longest write beside one to a client with 2,000 includers, against one alone', 'ms', beside, alone);
  await keyward.stop();
}
