import { KeywardError } from '@/lib/base/errors';
import { newId } from '@/lib/pure/crypto/id';
import type { Orm, User } from '@/lib/store/db/database';
import { isGenuine, signed } from '@/lib/store/keyring/signatures';
import { requireGenuine, updateSigned } from '@/lib/store/rights/signed-rows';
import type { Transaction } from '@/lib/store/transaction';

/** Its signature has yet to be checked. */
export async function findUser(orm: Orm, id: string): Promise<User> {
  const user = await orm.user.findUnique({ where: { id } });
  if (user?.id !== id) throw new KeywardError('not_found', 'There is no such user.');
  return user;
}

export async function findGenuineUser(tx: Transaction, id: string): Promise<User> {
  return requireGenuine(tx, 'user', await findUser(tx.orm, id));
}

export async function findUserByEmail(tx: Transaction, email: string, field: string): Promise<User> {
  const user = await tx.orm.user.findUnique({ where: { email } });
  if (user?.email !== email)
    throw new KeywardError('not_found', `No user has the address ${email}. Invite them first.`, { field });
  return requireGenuine(tx, 'user', user);
}

export const NO_SIGN_IN = {
  passwordHash: null,
  oidcSubject: null,
  inviteHash: null,
  inviteExpiresAt: null,
  secondFactorId: null,
};

/** Returns what was signed, and not what the database made of it. */
export async function createUser(
  tx: Transaction,
  fields: Pick<User, 'email' | 'name' | 'role'> & Partial<User>,
): Promise<User> {
  const blank = { ...NO_SIGN_IN, disabledAt: null, lastSignInAt: null, lastSignInIp: null };
  const user = signed(tx.keyring, 'user', { ...blank, ...fields, id: newId(), createdAt: tx.now });
  await tx.orm.user.create({ data: user });
  return user;
}

/** Ends a user's sessions, their personal keys, and the logins that they have approved. */
export async function endSessions({ orm }: Transaction, userId: string, keptSession?: string): Promise<void> {
  await orm.session.deleteMany({ where: { userId, id: { not: keptSession } } });
  await orm.shortKey.deleteMany({ where: { userId } });
  await orm.deviceLogin.deleteMany({ where: { userId } });
}

/** The same, and deletes their second factor. */
export async function endSignIns(tx: Transaction, userId: string): Promise<void> {
  await endSessions(tx, userId);
  await tx.orm.secondFactor.deleteMany({ where: { userId } });
}

/** Takes away every way in that a user has. */
export async function clearSignIn(tx: Transaction, user: User): Promise<User> {
  await endSignIns(tx, user.id);
  return updateSigned(tx, 'user', user, NO_SIGN_IN);
}

export const JOINED_ADMINS = {
  role: 'admin',
  disabledAt: null,
  OR: [{ passwordHash: { not: null } }, { oidcSubject: { not: null } }],
};

/** Call it after the change, in the same transaction. Writers take turns, so two requests at once cannot both pass. */
export async function requireAnAdminLeft({ orm, keyring }: Transaction): Promise<void> {
  const admins = await orm.user.findMany({ where: JOINED_ADMINS });
  if (admins.some((admin) => isGenuine(keyring, 'user', admin))) return;
  throw new KeywardError('conflict', 'This is the last active admin. Make someone else an admin first.');
}
