import { KeywardError } from '@/lib/base/errors';
import { recordOrCount } from '@/lib/store/chain/tallies';
import type { Prisma } from '@/lib/store/db/database';
import type { KnownCaller, UserCaller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';

/** Its children go with it. Returns whether there was one. */
function end(store: Store, caller: KnownCaller, where: Prisma.ShortKeyWhereInput): Promise<boolean> {
  return write(store, async (tx) => {
    const row = await tx.orm.shortKey.findFirst({ where });
    if (!row) return false;
    await tx.orm.shortKey.deleteMany({ where: { id: row.id } });
    await recordOrCount(tx, caller, { action: 'shortkey.end', targetName: row.label }, { once: { key: row.id } });
    return true;
  });
}

/** A key ends itself, if it is short-lived. An issued key stays, since other programs may share it. */
export async function logOut(store: Store, caller: KnownCaller): Promise<void> {
  if (caller.shortKeyId) await end(store, caller, { id: caller.shortKeyId });
}

export async function endPersonalKey(store: Store, caller: UserCaller, { id }: { id: string }): Promise<void> {
  if (!(await end(store, caller, { id, userId: caller.id })))
    throw new KeywardError('not_found', 'You have no such personal key.');
}
