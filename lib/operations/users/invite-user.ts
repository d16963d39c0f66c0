import { randomBytes } from 'node:crypto';
import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { DAY, fromNow } from '@/lib/base/time';
import { addMember } from '@/lib/operations/access/change-group';
import { addGrant, allowGrant, type AllowedGrant } from '@/lib/operations/access/create-grant';
import { findGroup } from '@/lib/operations/access/list-groups';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import { hashPassword } from '@/lib/pure/crypto/password';
import type { acceptance, invitation, UserRecord } from '@/lib/pure/schemas/users';
import { about } from '@/lib/store/chain/event';
import type { Orm, User } from '@/lib/store/db/database';
import { allow } from '@/lib/store/rights/allow';
import type { Caller, Visitor } from '@/lib/store/rights/caller';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import { checkGenuine, requireGenuine, updateSigned } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { toUserRecord } from './list-users';
import { startSession, type SignedIn } from './sessions';
import { liftThrottle } from './throttle';
import { clearSignIn, createUser, findGenuineUser, requireAnAdminLeft } from './user-row';

export interface Invitation extends UserRecord {
  token: string;
  expiresAt: string;
}

async function newInvitation(tx: Transaction, user: User): Promise<Invitation> {
  const token = randomBytes(32).toString('base64url');
  const inviteExpiresAt = fromNow(3 * DAY);
  const invited = await updateSigned(tx, 'user', user, { inviteHash: sha256Hex(token), inviteExpiresAt });
  return { ...toUserRecord(invited), token, expiresAt: inviteExpiresAt.toISOString() };
}

/** The user, their groups and their grants are stored together or not at all. */
export async function inviteUser(
  store: Store,
  caller: Caller,
  { name, email, role, groups = [], grants = [] }: z.output<typeof invitation>,
): Promise<Invitation> {
  await allow(store, caller, 'user.invite', about.user({ email }));
  requireRecentSignIn(caller);
  const allowed: AllowedGrant[] = [];
  for (const terms of grants) allowed.push(await allowGrant(store, caller, terms));
  return write(store, async (tx) => {
    if (await tx.orm.user.findUnique({ where: { email } })) {
      throw new KeywardError(
        'conflict',
        'That address belongs to a user already. For a new link, reset their sign-in.',
        { field: 'email' },
      );
    }
    const user = await createUser(tx, { name, email, role });
    tx.record(caller, { action: 'user.invite', ...about.user(user), details: { role } });
    for (const group of new Set(groups)) {
      await addMember(tx, requireGenuine(tx, 'group', await findGroup(tx.orm, group)).id, user.id);
      tx.record(caller, { action: 'group.update', ...about.group(group), details: { added: [email] } });
    }
    for (const grant of allowed) await addGrant(tx, caller, { kind: 'user', name: email }, grant);
    return newInvitation(tx, user);
  });
}

/** Removes a user's password, second factor and sessions, and gives a link with which they start again. */
export async function resetSignIn(store: Store, caller: Caller, { id }: { id: string }): Promise<Invitation> {
  await allow(store, caller, 'user.reset');
  requireRecentSignIn(caller);
  return write(store, async (tx) => {
    const user = await clearSignIn(tx, await findGenuineUser(tx, id));
    await requireAnAdminLeft(tx);
    await liftThrottle(tx, user.email);
    tx.record(caller, { action: 'user.reset', ...about.user(user) });
    return newInvitation(tx, user);
  });
}

const deadLink = (): KeywardError =>
  new KeywardError('wrong_credentials', 'This link has expired or has been used. Ask an admin for a new one.');

async function findInvited(orm: Orm, token: string): Promise<User> {
  const inviteHash = sha256Hex(token);
  const user = await orm.user.findUnique({ where: { inviteHash } });
  if (user?.inviteHash !== inviteHash || user.disabledAt || (user.inviteExpiresAt ?? 0) <= new Date()) throw deadLink();
  return user;
}

export async function describeInvitation(
  store: Store,
  visitor: Visitor,
  { token }: { token: string },
): Promise<{ name: string; email: string }> {
  try {
    const user = await findInvited(store.db.orm, token);
    if (!(await checkGenuine(store, 'user', user))) throw deadLink();
    return { name: user.name, email: user.email };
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
    const invited = requireGenuine(tx, 'user', await findInvited(tx.orm, token));
    const user = await updateSigned(tx, 'user', invited, { passwordHash, inviteHash: null, inviteExpiresAt: null });
    await liftThrottle(tx, user.email);
    const signedIn = await startSession(tx, visitor, user, 'invitation');
    tx.record(signedIn.caller, { action: 'user.accept', ...about.user(user) });
    return signedIn;
  });
}
