import { pace } from '@/lib/base/pace';
import { openFreshPlaintext, VERSION_COLUMNS, type VersionRow } from '@/lib/operations/secrets/versions';
import { isSameValue } from '@/lib/store/keyring/seal-value';
import type { Store } from '@/lib/store/store';

interface Stored {
  clientId: string;
  name: string;
  /** The secret's newest version. */
  newest: number;
}

/**
 * Whether a version has the value that its secret has now. An undo, a restore or saving the same text again makes a new
 * version, and leaves a leaked value in use.
 */
export async function isCurrent(store: Store, { clientId, name, newest }: Stored, version: number): Promise<boolean> {
  if (version === newest) return true;
  await pace();
  const rows = await store.db.sql.all<VersionRow>(
    `SELECT ${VERSION_COLUMNS} FROM client_secrets v WHERE v.client_id = ? AND v.name = ? AND v.version IN (?, ?)`,
    [clientId, name, version, newest],
  );
  return isSameValue(...(await Promise.all(rows.map((row) => openFreshPlaintext(store, row)))));
}
