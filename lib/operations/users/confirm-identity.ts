import type { z } from 'zod';
import type { confirmation } from '@/lib/pure/schemas/users';
import { about } from '@/lib/store/chain/event';
import type { UserCaller } from '@/lib/store/rights/caller';
import { checkGenuine } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { checkPassword, throttledFor } from './own-password';
import { findSecondFactor, spendCode } from './second-factor';
import { updateSession } from './sessions';
import { findUser } from './user-row';

/** Makes this session count as a recent sign-in again: by the password, or by a code for a user who has no password. */
export async function confirmIdentity(
  store: Store,
  caller: UserCaller,
  { password, code }: z.output<typeof confirmation>,
): Promise<void> {
  async function renew(tx: Transaction): Promise<void> {
    await updateSession(tx, caller.sessionId, { authenticatedAt: tx.now });
    tx.record(caller, { action: 'user.confirm', ...about.user(caller) });
  }
  const user = await findUser(store.db.orm, caller.id);
  if (user.passwordHash === null && user.secondFactorId && (await checkGenuine(store, 'user', user))) {
    return throttledFor(store, caller, 'user.confirm', () =>
      write(store, async (tx) => {
        await spendCode(tx, await findSecondFactor(tx, user), code);
        await renew(tx);
      }),
    );
  }
  await checkPassword(store, caller, 'user.confirm', password);
  await write(store, renew);
}
