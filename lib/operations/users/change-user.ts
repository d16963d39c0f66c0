import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { plural } from '@/lib/base/text';
import { closeLeak, openLeak } from '@/lib/operations/holders/leaks';
import { whereActive, WITH_CLIENT } from '@/lib/operations/keys/key-record';
import { revokeRow } from '@/lib/operations/keys/revoke-key';
import type { UserRecord, userUpdate } from '@/lib/pure/schemas/users';
import { allow } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { User } from '@/lib/store/db/database';
import { requireRecentSignIn } from '@/lib/store/recent-sign-in';
import { updateSigned } from '@/lib/store/signed-rows';
import type { Store } from '@/lib/store/store';
import { write, type Transaction } from '@/lib/store/write';
import { toUserRecord } from './list-users';
import { endSessions, findGenuineUser, requireAnAdminLeft } from './user-row';

async function disable(tx: Transaction, caller: Caller, user: User, revokeKeys: boolean | undefined): Promise<User> {
  const keys = await tx.orm.apiKey.findMany({ where: { issuedBy: user.id, ...whereActive() }, include: WITH_CLIENT });
  if (keys.length > 0 && revokeKeys === undefined) {
    throw new KeywardError(
      'invalid_input',
      `${user.email} has issued ${plural(keys.length, 'active API key')}. Choose whether to revoke or keep them: revokeKeys is true or false.`,
      { field: 'revokeKeys' },
    );
  }
  const revoked = revokeKeys ? keys : [];
  await endSessions(tx, user.id);
  for (const key of revoked) await revokeRow(tx, caller, key, 'issuer_disabled');
  await openLeak(tx, `user:${user.email}`);
  const details = { revokedKeys: revoked.length, keptKeys: keys.length - revoked.length };
  tx.record(caller, { action: 'user.disable', ...about.user(user), details });
  return updateSigned(tx, 'user', user, {
    disabledAt: user.disabledAt ?? tx.now,
    inviteHash: null,
    inviteExpiresAt: null,
  });
}

/** Changes a user's role, or disables or enables them. It holds from their next request. */
export async function updateUser(
  store: Store,
  caller: Caller,
  { id, role, disabled, revokeKeys }: z.output<typeof userUpdate>,
): Promise<UserRecord> {
  if (role !== undefined || disabled === undefined) await allow(store, caller, 'user.role');
  if (disabled !== undefined) await allow(store, caller, disabled ? 'user.disable' : 'user.enable');
  if (revokeKeys !== undefined && !disabled)
    throw new KeywardError('invalid_input', 'revokeKeys goes only with disabled: true.', { field: 'revokeKeys' });
  if (role !== undefined || !disabled) requireRecentSignIn(caller);
  return write(store, async (tx) => {
    const before = await findGenuineUser(tx, id);
    let user = before;
    if (role && role !== user.role) {
      tx.record(caller, { action: 'user.role', ...about.user(user), details: { role: `${user.role} → ${role}` } });
      user = await updateSigned(tx, 'user', user, { role });
    }
    if (disabled) user = await disable(tx, caller, user, revokeKeys);
    if (disabled === false && user.disabledAt) {
      tx.record(caller, { action: 'user.enable', ...about.user(user) });
      await closeLeak(tx, `user:${user.email}`);
      user = await updateSigned(tx, 'user', user, { disabledAt: null });
    }
    if (isActiveAdmin(before)) await requireAnAdminLeft(tx);
    return toUserRecord(user);
  });
}

function isActiveAdmin(user: User): boolean {
  const { role, status } = toUserRecord(user);
  return role === 'admin' && status === 'active';
}
