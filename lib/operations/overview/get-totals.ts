import { LIMITS } from '@/lib/pure/schemas/limits';
import type { SqlValue } from '@/lib/store/db/database';
import { countUpTo } from '@/lib/store/db/sql';
import { allow, allowListing } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { whereReached } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';

/** Each count stops at `LIMITS.counted`. */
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
  const { orm, sql } = store.db;
  const count = (rows: string, ...parameters: SqlValue[]): Promise<number> =>
    countUpTo(sql, LIMITS.counted, rows, parameters);
  return {
    clients: await count('clients'),
    secrets: await count('secrets WHERE deleted_at IS NULL'),
    activeKeys: Math.min(
      LIMITS.counted,
      (await count('"keys" WHERE revoked_at IS NULL AND expires_at IS NULL')) +
        (await count('"keys" WHERE revoked_at IS NULL AND expires_at > ?', new Date())),
    ),
    dataKeyVersion: (await freshKeyring(store)).current,
    hasClientKey: (await orm.apiKey.findFirst({ where: { tier: 'client' } })) !== null,
    firstClient: (await orm.client.findFirst({ orderBy: { id: 'asc' } }))?.name,
  };
}

/** A member's figures, which count only what they may see. */
export async function getReachedTotals(store: Store, caller: Caller): Promise<Pick<Totals, 'clients' | 'secrets'>> {
  const [reached, ...parameters] = whereReached(await allowListing(store, caller));
  const count = (rows: string): Promise<number> => countUpTo(store.db.sql, LIMITS.counted, rows, parameters);
  return {
    clients: await count(`clients c WHERE ${reached}`),
    // CROSS JOIN makes SQLite start from the clients.
    secrets: await count(
      `clients c CROSS JOIN secrets s WHERE (${reached}) AND s.client_id = c.id AND s.deleted_at IS NULL`,
    ),
  };
}

export async function needsMasterKeyReminder(store: Store, caller: Caller): Promise<boolean> {
  await allow(store, caller, 'server.view');
  return !store.site.dev && (await store.db.orm.state.findFirstOrThrow()).masterKeyBackedUpAt === null;
}
