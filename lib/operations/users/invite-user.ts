import { randomBytes } from 'node:crypto';
import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { DAY, fromNow } from '@/lib/base/time';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import { newId } from '@/lib/pure/crypto/id';
import { hashPassword } from '@/lib/pure/crypto/password';
import type { acceptance, invitation } from '@/lib/pure/schemas/users';
import { allow, requireRecentSignIn } from '@/lib/store/allow';
import type { Caller, Visitor } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { Orm, User } from '@/lib/store/db/database';
import type { Store } from '@/lib/store/store';
import { write, type Transaction } from '@/lib/store/write';
import { clearSignIn, findUser, requireAnAdminLeft } from './find-user';
import { startSession, type SignedIn } from './sessions';

export interface Invitation {
  email: string;
  token: string;
  expiresAt: string;
}

async function newInvitation(tx: Transaction, { id, email }: User): Promise<Invitation> {
  const token = randomBytes(32).toString('base64url');
  const inviteExpiresAt = fromNow(3 * DAY);
  await tx.orm.user.update({ where: { id }, data: { inviteHash: sha256Hex(token), inviteExpiresAt } });
  return { email, token, expiresAt: inviteExpiresAt.toISOString() };
}

export async function inviteUser(
  store: Store,
  caller: Caller,
  { name, email, role }: z.output<typeof invitation>,
): Promise<Invitation> {
  await allow(store, caller, 'user.invite', about.user({ email }));
  requireRecentSignIn(caller);
  return write(store, async (tx) => {
    if (await tx.orm.user.findUnique({ where: { email } })) {
      throw new KeywardError(
        'conflict',
        'That address belongs to a user already. For a new link, reset their sign-in.',
        { field: 'email' },
      );
    }
    const user = await tx.orm.user.create({ data: { id: newId(), name, email, role, createdAt: tx.now } });
    tx.record(caller, { action: 'user.invite', ...about.user(user), details: { role } });
    return newInvitation(tx, user);
  });
}

/** Removes a user's password, second factor and sessions, and gives a link with which they start again. */
export async function resetSignIn(store: Store, caller: Caller, { id }: { id: string }): Promise<Invitation> {
  await allow(store, caller, 'user.reset');
  requireRecentSignIn(caller);
  return write(store, async (tx) => {
    const user = await findUser(tx.orm, id);
    await clearSignIn(tx, id);
    await requireAnAdminLeft(tx);
    tx.record(caller, { action: 'user.reset', ...about.user(user) });
    return newInvitation(tx, user);
  });
}

async function findInvited(orm: Orm, token: string): Promise<User> {
  const user = await orm.user.findFirst({
    where: { inviteHash: sha256Hex(token), inviteExpiresAt: { gt: new Date() }, disabledAt: null },
  });
  if (!user)
    throw new KeywardError('wrong_credentials', 'This link has expired or has been used. Ask an admin for a new one.');
  return user;
}

export async function describeInvitation(
  store: Store,
  visitor: Visitor,
  { token }: { token: string },
): Promise<{ name: string; email: string }> {
  try {
    const { name, email } = await findInvited(store.db.orm, token);
    return { name, email };
  } catch (error) {
    await store.refusals.note(visitor, { action: 'user.accept' }, 'wrong_credentials');
    throw error;
  }
}

export async function acceptInvitation(
  store: Store,
  visitor: Visitor,
  { token, password }: z.output<typeof acceptance>,
): Promise<SignedIn> {
  await describeInvitation(store, visitor, { token });
  const passwordHash = await hashPassword(password);
  return write(store, async (tx) => {
    const { id } = await findInvited(tx.orm, token);
    const user = await tx.orm.user.update({
      where: { id },
      data: { passwordHash, inviteHash: null, inviteExpiresAt: null },
    });
    const signedIn = await startSession(tx, visitor, user, 'invitation');
    tx.record(signedIn.caller, { action: 'user.accept', ...about.user(user) });
    return signedIn;
  });
}
