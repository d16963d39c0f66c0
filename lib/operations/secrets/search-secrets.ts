import type { SecretRef } from '@/lib/pure/schemas/secrets';
import { allow } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { containing } from '@/lib/store/db/sql';
import type { Store } from '@/lib/store/store';

/** Secrets of any client whose name holds the text, in any letter case. */
export async function searchSecrets(
  store: Store,
  caller: Caller,
  { search, limit }: { search: string; limit: number },
): Promise<SecretRef[]> {
  await allow(store, caller, 'client.view');
  return store.db.sql.all(
    `SELECT c.name AS client, s.name FROM clients c JOIN secrets s ON s.client_id = c.id
     WHERE s.deleted_at IS NULL AND lower(s.name) LIKE ? ESCAPE '!' ORDER BY c.name, s.name LIMIT ${limit}`,
    [containing(search)],
  );
}
