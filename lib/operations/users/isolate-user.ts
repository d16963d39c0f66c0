// What becomes of a forged user or second factor.
import { isGenuine } from '@/lib/store/keyring/signatures';
import { overwriteSigned } from '@/lib/store/rights/signed-rows';
import type { Transaction } from '@/lib/store/transaction';
import { clearSignIn, endSignIns, findUser, NO_SIGN_IN } from './user-row';

export async function isolateUser(tx: Transaction, id: string): Promise<string> {
  const user = await findUser(tx.orm, id);
  const where = { userId: user.id };
  await tx.orm.grant.deleteMany({ where });
  await tx.orm.membership.deleteMany({ where });
  await endSignIns(tx, user.id);
  await overwriteSigned(tx, 'user', user, { ...NO_SIGN_IN, role: 'member', disabledAt: tx.now });
  return 'They are now a disabled member, with no access and no way to sign in.';
}

export async function discardSecondFactor(tx: Transaction, id: string): Promise<string> {
  const user = await tx.orm.user.findFirst({ where: { secondFactorId: id } });
  await tx.orm.secondFactor.deleteMany({ where: { id } });
  // Without the password too, which would otherwise be enough from now on.
  if (user && isGenuine(tx.keyring, 'user', user)) await clearSignIn(tx, user);
  return user ? `${user.email} needs a new sign-in link.` : 'It is deleted.';
}
