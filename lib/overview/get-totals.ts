import { whereActive } from '@/lib/keys/key-record';
import { allow } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';

export interface Totals {
  clients: number;
  secrets: number;
  activeKeys: number;
  dataKeyVersion: number;
  hasClientKey: boolean;
  firstClient: string | undefined;
}

export async function getTotals(store: Store, caller: Caller): Promise<Totals> {
  await allow(store, caller, 'server.view');
  const { orm } = store.db;
  return {
    clients: await orm.client.count(),
    secrets: await orm.secret.count({ where: { deletedAt: null } }),
    activeKeys: await orm.apiKey.count({ where: whereActive() }),
    dataKeyVersion: (await freshKeyring(store)).current,
    hasClientKey: (await orm.apiKey.findFirst({ where: { tier: 'client' } })) !== null,
    firstClient: (await orm.client.findFirst({ orderBy: { id: 'asc' } }))?.name,
  };
}

export async function needsMasterKeyReminder(store: Store, caller: Caller): Promise<boolean> {
  await allow(store, caller, 'server.view');
  return !store.site.dev && (await store.db.orm.state.findFirstOrThrow()).masterKeyBackedUpAt === null;
}
