import { KeywardError } from '@/lib/base/errors';
import { DAY, HOUR, SECOND } from '@/lib/base/time';
import type { Admitted } from '@/lib/operations/keys/gate';
import { recordOrCount } from '@/lib/store/chain/tallies';
import { requireGenuine } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { mintShortKey, type MintedKey } from './short-key';

/** MySQL follows a deletion through 15 rows at most. */
const MOST_GENERATIONS = 5;

async function requireLiveParent(tx: Transaction, parentId: string | undefined): Promise<void> {
  for (let id = parentId, generations = 1; id; generations++) {
    const row = await tx.orm.shortKey.findUnique({ where: { id } });
    if (!row) throw new KeywardError('key_revoked', 'This key has been ended.');
    if (generations === MOST_GENERATIONS)
      throw new KeywardError(
        'invalid_input',
        `Short-lived keys nest ${MOST_GENERATIONS} deep. Ask with an earlier one.`,
      );
    id = requireGenuine(tx, 'shortKey', row).parentId ?? undefined;
  }
}

/**
 * Any key may have a child. It acts as its parent does, on secrets only, and has no rights of its own that could outlast
 * the parent's. Deleting a short-lived parent deletes it, and the gate checks an issued one on each request.
 */
export function createChildKey(
  store: Store,
  { caller, expiresAt: parentEnds }: Pick<Admitted, 'caller' | 'expiresAt'>,
  { name, seconds }: { name: string; seconds?: number },
): Promise<MintedKey> {
  return write(store, async (tx) => {
    const parentId = caller.shortKeyId;
    await requireLiveParent(tx, parentId);
    const wanted = Number(tx.now) + Math.min(seconds ? seconds * SECOND : HOUR, DAY);
    const expiresAt = new Date(Math.min(wanted, Number(parentEnds ?? Infinity)));
    const label = caller.kind === 'trust' ? caller.job : name;
    const child = await mintShortKey(tx, caller, { label, expiresAt, parentId });
    const once = { key: child.id, parent: parentId ?? caller.id, expiresAt: expiresAt.toISOString() };
    await recordOrCount(tx, caller, { action: 'shortkey.issue', targetName: name }, { once });
    return child;
  });
}
