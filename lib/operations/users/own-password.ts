import { KeywardError } from '@/lib/base/errors';
import { hashPassword, passwordMatches } from '@/lib/pure/crypto/password';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import { about } from '@/lib/store/chain/event';
import { isGenuine } from '@/lib/store/keyring/signatures';
import type { UserCaller } from '@/lib/store/rights/caller';
import { checkGenuine, updateSigned } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { throttled } from './throttle';
import { endSessions, findGenuineUser, findUser } from './user-row';

/** All of a signed-in user's guesses at their own password or code share one throttle. */
export function throttledFor(
  store: Store,
  caller: UserCaller,
  action: AuditAction,
  check: () => Promise<void>,
): Promise<void> {
  return throttled(store, caller, { action, ...about.user(caller) }, { [`${caller.email} signed-in`]: 5 }, check);
}

export function checkPassword(store: Store, caller: UserCaller, action: AuditAction, password: string): Promise<void> {
  return throttledFor(store, caller, action, async () => {
    const user = await findUser(store.db.orm, caller.id);
    if (!(await checkGenuine(store, 'user', user)) || !(await passwordMatches(password, user.passwordHash)))
      throw new KeywardError('wrong_credentials', 'The password is wrong.', { field: 'password' });
  });
}

/** Ends every other session and every personal key, since one of them may be the reason. */
export async function changePassword(
  store: Store,
  caller: UserCaller,
  { password, newPassword }: { password: string; newPassword: string },
): Promise<void> {
  await checkPassword(store, caller, 'user.password', password);
  const passwordHash = await hashPassword(newPassword);
  await write(store, async (tx) => {
    await updateSigned(tx, 'user', await findGenuineUser(tx, caller.id), { passwordHash });
    await endSessions(tx, caller.id, caller.sessionId);
    tx.record(caller, { action: 'user.password', ...about.user(caller) });
  });
}

export async function getOwnSignIn(
  store: Store,
  caller: UserCaller,
): Promise<{ password: boolean; recoveryCodesLeft: number | null }> {
  const { passwordHash, secondFactorId, secondFactor } = await store.db.orm.user.findUniqueOrThrow({
    where: { id: caller.id },
    include: { secondFactor: true },
  });
  const codes =
    secondFactor && isGenuine(store.keyring, 'secondFactor', secondFactor) ? secondFactor.recoveryCodes : '[]';
  return {
    password: passwordHash !== null,
    recoveryCodesLeft: secondFactorId ? (JSON.parse(codes) as string[]).length : null,
  };
}
