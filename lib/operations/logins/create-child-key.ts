import { KeywardError } from '@/lib/base/errors';
import { DAY, HOUR, SECOND } from '@/lib/base/time';
import type { Admitted } from '@/lib/operations/keys/gate';
import { recordOrCount } from '@/lib/store/chain/tallies';
import type { Loan } from '@/lib/store/rights/caller';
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

type Parent = Pick<Admitted, 'caller' | 'expiresAt'>;

/**
 * Any key may have a child. It acts as its parent does, on secrets only, and has no rights of its own that could outlast
 * the parent's. Deleting a short-lived parent deletes it, and the gate checks an issued one on each request.
 */
export async function mintChild(
  tx: Transaction,
  { caller, expiresAt: parentEnds }: Parent,
  { name, life, loan = caller.loan }: { name: string; life: number; loan?: Loan },
): Promise<MintedKey> {
  const parentId = caller.shortKeyId;
  await requireLiveParent(tx, parentId);
  const expiresAt = new Date(Math.min(Number(tx.now) + Math.min(life, DAY), Number(parentEnds ?? Infinity)));
  const label = caller.kind === 'trust' ? caller.job : name;
  const protectedUntil = caller.kind === 'user' ? caller.protectedUntil : undefined;
  return mintShortKey(tx, caller, { label, expiresAt, parentId, protectedUntil, loan: loan && JSON.stringify(loan) });
}

/** For Vault's clients, which ask for a child with the rights of its parent. */
export function createChildKey(
  store: Store,
  parent: Parent,
  { name, seconds }: { name: string; seconds?: number },
): Promise<MintedKey> {
  const { caller } = parent;
  return write(store, async (tx) => {
    const child = await mintChild(tx, parent, { name, life: seconds ? seconds * SECOND : HOUR });
    const once = { key: child.id, parent: caller.shortKeyId ?? caller.id, expiresAt: child.expiresAt.toISOString() };
    await recordOrCount(tx, caller, { action: 'shortkey.issue', targetName: name }, { once });
    return child;
  });
}
