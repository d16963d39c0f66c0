import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { pace } from '@/lib/base/pace';
import { plural, someNames } from '@/lib/base/text';
import { aboutGrant, toGrantRecord, WITH_NAMES } from '@/lib/operations/access/grant-record';
import { closeLeak, openLeak } from '@/lib/operations/checklists/leaks';
import type { KeyRow } from '@/lib/operations/keys/key-record';
import { revokeRow } from '@/lib/operations/keys/revoke-key';
import { distrustSyncsOf } from '@/lib/operations/syncs/distrust-syncs';
import { requireUnchanged } from '@/lib/pure/schemas/based-on';
import type { UserRecord, userUpdate } from '@/lib/pure/schemas/users';
import { about } from '@/lib/store/chain/event';
import type { User } from '@/lib/store/db/database';
import { isGenuine } from '@/lib/store/keyring/signatures';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import { updateSigned } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { findLeftBehind, readMakings } from './left-behind';
import { toUserRecord } from './list-users';
import { endSessions, findGenuineUser, requireAnAdminLeft } from './user-row';

/** Whoever made a link could still use it themselves. */
async function endInvitations(tx: Transaction, caller: Caller, invited: User[]): Promise<void> {
  for (const user of invited.filter((row) => isGenuine(tx.keyring, 'user', row))) {
    await updateSigned(tx, 'user', user, { inviteHash: null, inviteExpiresAt: null });
    tx.record(caller, { action: 'user.uninvite', ...about.user(user) });
  }
}

/** An auditor reads no value, so one who is to keep some access must be given it anew. */
export async function takeAccess(tx: Transaction, caller: Caller, { id: userId, email }: User): Promise<void> {
  for (const grant of await tx.orm.grant.findMany({ where: { userId }, include: WITH_NAMES }))
    tx.record(caller, { action: 'grant.delete', ...aboutGrant(toGrantRecord(grant)) });
  for (const { group } of await tx.orm.membership.findMany({ where: { userId }, include: { group: true } }))
    tx.record(caller, { action: 'group.update', ...about.group(group.name), details: { removed: [email] } });
  await tx.orm.grant.deleteMany({ where: { userId } });
  await tx.orm.membership.deleteMany({ where: { userId } });
}

const withKeys = ({ email }: User, keys: KeyRow[]): string[] => [`user:${email}`, ...keys.map(({ id }) => `key:${id}`)];

export async function disable(
  tx: Transaction,
  caller: Caller,
  user: User,
  keys: KeyRow[],
  revokeKeys: boolean | undefined,
): Promise<User> {
  if (keys.length > 0 && revokeKeys === undefined) {
    throw new KeywardError(
      'invalid_input',
      `${user.email} has had ${plural(keys.length, 'active API key')}: ${someNames(keys.map(({ label }) => label))}. Choose whether to revoke or keep them: revokeKeys is true or false.`,
      { field: 'revokeKeys' },
    );
  }
  const revoked = revokeKeys ? keys : [];
  await endSessions(tx, user.id);
  for (const key of revoked) {
    await revokeRow(tx, caller, key, 'issuer_disabled');
    await pace(true);
  }
  await openLeak(tx, `user:${user.email}`);
  await distrustSyncsOf(tx, withKeys(user, keys));
  // Whoever made a link could still use it themselves.
  await tx.orm.request.deleteMany({ where: { actor: `user:${user.email}` } });
  const { count } = await tx.orm.personalValue.deleteMany({ where: { userId: user.id } });
  const details = {
    revokedKeys: revoked.length,
    keptKeys: keys.length - revoked.length,
    personalValues: count || undefined,
  };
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
  { id, role, disabled, revokeKeys, basedOn }: z.output<typeof userUpdate>,
): Promise<UserRecord> {
  if (role !== undefined || disabled === undefined) await allow(store, caller, 'user.role');
  if (disabled !== undefined) await allow(store, caller, disabled ? 'user.disable' : 'user.enable');
  if (revokeKeys !== undefined && !disabled)
    throw new KeywardError('invalid_input', 'revokeKeys goes only with disabled: true.', { field: 'revokeKeys' });
  if (role !== undefined || !disabled) requireRecentSignIn(caller);
  const makings = disabled || (role && role !== 'admin') ? await readMakings(store) : undefined;
  return write(store, async (tx) => {
    const before = await findGenuineUser(tx, id);
    const leaves = makings && (disabled || before.role === 'admin');
    const { keys = [], invited = [] } = leaves ? await findLeftBehind(tx, before, makings, true) : {};
    const invitations = invited.map(({ email }) => email);
    requireUnchanged(basedOn, { ...toUserRecord(before), keyCount: keys.length, invitations });
    await endInvitations(tx, caller, invited);
    let user = before;
    if (role && role !== user.role) {
      tx.record(caller, { action: 'user.role', ...about.user(user), details: { role: `${user.role} → ${role}` } });
      user = await updateSigned(tx, 'user', user, { role });
      if (role === 'auditor') await takeAccess(tx, caller, user);
      if (leaves) await distrustSyncsOf(tx, withKeys(user, keys));
    }
    if (disabled) user = await disable(tx, caller, user, keys, revokeKeys);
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
