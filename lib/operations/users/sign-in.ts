import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { passwordMatches } from '@/lib/pure/crypto/password';
import type { credentials } from '@/lib/pure/schemas/users';
import { about } from '@/lib/store/chain/event';
import type { Visitor } from '@/lib/store/rights/caller';
import { checkGenuine } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { findSecondFactor, spendCode } from './second-factor';
import { startSession, type SignedIn } from './sessions';
import { throttled, type Buckets } from './throttle';
import { findGenuineUser } from './user-row';

const wrong = (): KeywardError => new KeywardError('wrong_credentials', 'The email address or password is wrong.');

/** An unknown address, a disabled user and a wrong password take the same time and get the same answer. */
export async function signInWithPassword(
  store: Store,
  visitor: Visitor,
  { email, password, code }: z.output<typeof credentials>,
): Promise<SignedIn> {
  const found = await store.db.orm.user.findUnique({ where: { email } });
  const known = found?.email === email && (await checkGenuine(store, 'user', found)) ? found : undefined;
  const buckets: Buckets = { [`address ${visitor.ip}`]: 30, [`${email} ${visitor.ip}`]: 5 };
  // Guesses from many addresses are limited too, but never at the cost of the address that the user last came from.
  if (!known || known.lastSignInIp !== visitor.ip) buckets[`${email} anywhere`] = 30;

  // An address that is nobody's stays out of the log: it may be a password typed into the wrong field.
  return throttled(store, visitor, { action: 'user.signin', ...(known && about.user(known)) }, buckets, async () => {
    if (!(await passwordMatches(password, known?.passwordHash)) || !known) throw wrong();
    return write(store, async (tx) => {
      const user = await findGenuineUser(tx, known.id);
      if (user.passwordHash !== known.passwordHash || user.disabledAt) throw wrong();
      const second = user.secondFactorId ? await spendCode(tx, await findSecondFactor(tx, user), code) : undefined;
      return startSession(tx, visitor, user, second ? `password and ${second}` : 'password');
    });
  });
}
