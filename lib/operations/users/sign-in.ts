import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { passwordMatches } from '@/lib/pure/crypto/password';
import type { credentials } from '@/lib/pure/schemas/users';
import type { Visitor } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { spendCode } from './second-factor';
import { startSession, type SignedIn } from './sessions';
import { throttled, type Buckets } from './throttle';

const wrong = (): KeywardError => new KeywardError('wrong_credentials', 'The email address or password is wrong.');

/** An unknown address, a disabled user and a wrong password take the same time and get the same answer. */
export async function signInWithPassword(
  store: Store,
  visitor: Visitor,
  { email, password, code }: z.output<typeof credentials>,
): Promise<SignedIn> {
  const known = await store.db.orm.user.findUnique({ where: { email } });
  const buckets: Buckets = { [`address ${visitor.ip}`]: 30, [`pair ${email} ${visitor.ip}`]: 5 };
  // Guesses from many addresses are limited too, but never at the cost of the address that the user last came from.
  if (!known || known.lastSignInIp !== visitor.ip) buckets[`email ${email}`] = 30;

  // An address that is nobody's stays out of the log: it may be a password typed into the wrong field.
  return throttled(store, visitor, { action: 'user.signin', ...(known && about.user(known)) }, buckets, async () => {
    if (!(await passwordMatches(password, known?.passwordHash)) || !known) throw wrong();
    return write(store, async (tx) => {
      const user = await tx.orm.user.findFirst({
        where: { id: known.id, passwordHash: known.passwordHash, disabledAt: null },
        include: { secondFactor: true },
      });
      if (!user) throw wrong();
      const second = user.secondFactor?.confirmedAt ? await spendCode(tx, user.secondFactor, code) : undefined;
      return startSession(tx, visitor, user, second ? `password and ${second}` : 'password');
    });
  });
}
