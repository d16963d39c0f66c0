import type { SecretRef } from '@/lib/pure/schemas/secrets';
import { scan } from '@/lib/store/db/scan';
import { containing, where } from '@/lib/store/db/sql';
import { allowListing } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { keepReached, whereReached } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';

/** Secrets of the clients within reach whose name holds the text, in any letter case. */
export async function searchSecrets(
  store: Store,
  caller: Caller,
  { search, limit }: { search: string; limit: number },
): Promise<SecretRef[]> {
  const reach = await allowListing(store, caller);
  const { sql } = store.db;
  const found = await scan(
    sql,
    { table: 'clients', column: 'name', order: 'ASC', step: 1000 },
    limit,
    (range, room) => {
      const [conditions, parameters] = where(whereReached(reach), range('c.name'), [
        "s.client_id = c.id AND s.deleted_at IS NULL AND lower(s.name) LIKE ? ESCAPE '!'",
        containing(search),
      ]);
      // CROSS JOIN makes SQLite start from these clients, and not read every secret for each range.
      return sql.all<SecretRef>(
        `SELECT c.name AS client, s.name FROM clients c CROSS JOIN secrets s
       ${conditions} ORDER BY c.name, s.name LIMIT ${room}`,
        parameters,
      );
    },
  );
  return keepReached(store, reach, found, ({ client }) => client);
}
