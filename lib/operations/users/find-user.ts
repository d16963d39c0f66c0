import { KeywardError } from '@/lib/base/errors';
import type { Orm, User } from '@/lib/store/db/database';
import type { Transaction } from '@/lib/store/write';

export async function findUser(orm: Orm, id: string): Promise<User> {
  const user = await orm.user.findUnique({ where: { id } });
  if (!user) throw new KeywardError('not_found', 'There is no such user.');
  return user;
}

/** Takes away every way in that a user has. */
export async function clearSignIn({ orm }: Transaction, userId: string): Promise<void> {
  await orm.session.deleteMany({ where: { userId } });
  await orm.secondFactor.deleteMany({ where: { userId } });
  await orm.user.update({
    where: { id: userId },
    data: { passwordHash: null, oidcSubject: null, inviteHash: null, inviteExpiresAt: null },
  });
}

/** Call it after the change, in the same transaction. Writers take turns, so two requests at once cannot both pass. */
export async function requireAnAdminLeft({ orm }: Transaction): Promise<void> {
  const canSignIn = [{ passwordHash: { not: null } }, { oidcSubject: { not: null } }];
  if (await orm.user.findFirst({ where: { role: 'admin', disabledAt: null, OR: canSignIn } })) return;
  throw new KeywardError('conflict', 'This is the last active admin. Make someone else an admin first.');
}
