import { KeywardError } from '@/lib/base/errors';
import { hashApiKey, newApiKey } from '@/lib/pure/crypto/api-key';
import { newId } from '@/lib/pure/crypto/id';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { ShortKey } from '@/lib/store/db/database';
import { signed } from '@/lib/store/keyring/signatures';
import type { KnownCaller, Loan } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';

export interface MintedKey {
  id: string;
  /** It exists only here. */
  key: string;
  expiresAt: Date;
}

type Owner = Pick<KnownCaller, 'kind' | 'id' | 'ip'>;
type Terms = Pick<ShortKey, 'label' | 'expiresAt'> & { parentId?: string; loan?: string; protectedUntil?: Date };

export const loanIn = (column: string): Loan => JSON.parse(column) as Loan;

/** Stores the hash of a key that acts as its owner. The caller records it. */
export async function mintShortKey(tx: Transaction, { kind, id, ip }: Owner, terms: Terms): Promise<MintedKey> {
  const owner = { [`${kind}Id`]: id };
  const isFull = async (): Promise<boolean> => (await tx.orm.shortKey.count({ where: owner })) >= LIMITS.shortKeys;
  if (await isFull()) {
    await tx.orm.shortKey.deleteMany({ where: { ...owner, expiresAt: { lte: tx.now } } });
    if (await isFull())
      throw new KeywardError(
        'rate_limited',
        `One ${kind} can have 10,000 short-lived keys at a time. Try again later.`,
      );
  }
  const key = newApiKey();
  const row = { id: newId(), hash: hashApiKey(key), ...owner, ...terms, createdAt: tx.now, ip };
  await tx.orm.shortKey.create({ data: signed(tx.keyring, 'shortKey', row) });
  return { id: row.id, key, expiresAt: terms.expiresAt };
}

const CLEARED_AT_ONCE = 500;

/** An expired key opens nothing, so removing it is no event. Returns whether there may be more. */
export async function clearExpiredKeys(store: Store): Promise<boolean> {
  const rows = await store.db.orm.shortKey.findMany({
    where: { expiresAt: { lte: new Date(store.clock.earliestNow()) } },
    select: { id: true },
    take: CLEARED_AT_ONCE,
  });
  if (rows.length > 0)
    await write(store, (tx) => tx.orm.shortKey.deleteMany({ where: { id: { in: rows.map(({ id }) => id) } } }));
  return rows.length === CLEARED_AT_ONCE;
}
