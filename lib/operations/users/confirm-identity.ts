import type { z } from 'zod';
import type { confirmation } from '@/lib/pure/schemas/users';
import type { UserCaller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { Store } from '@/lib/store/store';
import { write, type Transaction } from '@/lib/store/write';
import { checkPassword, throttledFor } from './own-password';
import { spendCode } from './second-factor';

/** Makes this session count as a recent sign-in again: by the password, or by a code for a user who has no password. */
export async function confirmIdentity(
  store: Store,
  caller: UserCaller,
  { password, code }: z.output<typeof confirmation>,
): Promise<void> {
  async function renew(tx: Transaction): Promise<void> {
    await tx.orm.session.updateMany({ where: { id: caller.sessionId }, data: { authenticatedAt: tx.now } });
    tx.record(caller, { action: 'user.confirm', ...about.user(caller) });
  }
  const where = { userId: caller.id, confirmedAt: { not: null }, user: { passwordHash: null } };
  if (await store.db.orm.secondFactor.findFirst({ where })) {
    return throttledFor(store, caller, 'user.confirm', () =>
      write(store, async (tx) => {
        await spendCode(tx, await tx.orm.secondFactor.findFirstOrThrow({ where }), code);
        await renew(tx);
      }),
    );
  }
  await checkPassword(store, caller, 'user.confirm', password);
  await write(store, renew);
}
