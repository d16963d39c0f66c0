import { withTheirKeys } from '@/lib/operations/keys/keys-made-by';
import type { Transaction } from '@/lib/store/transaction';
import { sealedSync } from './sync-row';

/**
 * For when someone stops being an admin, or a key has leaked. The target of a sync that they set up may be their
 * own account, and would get the very values that replace those which they have had.
 */
export async function distrustSyncsOf(tx: Transaction, actors: string[]): Promise<void> {
  const rows = await tx.orm.sync.findMany();
  const theirs = new Set(rows.length > 0 ? await withTheirKeys(tx.sql, actors) : []);
  for (const row of rows) {
    const settings = sealedSync.plaintextOrNone(tx.keyring, row);
    if (!settings || settings.setUpBy.distrusted || !settings.setUpBy.actors.some((actor) => theirs.has(actor)))
      continue;
    const setUpBy = { ...settings.setUpBy, distrusted: true as const };
    await sealedSync.update(tx, row, { ...settings, setUpBy }, { tag: null, restUntil: null });
  }
}
