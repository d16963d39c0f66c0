import { about } from '@/lib/audit/event';
import { KeywardError } from '@/lib/base/errors';
import { forRecord } from '@/lib/base/text';
import type { User } from '@/lib/db/database';
import type { Visitor } from '@/lib/store/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { startSession, type SignedIn } from './sessions';

/** Claims that next-auth has checked as coming from the configured provider. */
export interface Claims {
  sub?: unknown;
  email?: unknown;
  email_verified?: unknown;
  auth_time?: unknown;
}

function isWelcome(user: User, subject: string): boolean {
  if (user.disabledAt) return false;
  // Bound at the first sign-in, so that an address which the provider gives to someone else does not bring the account along.
  if (user.oidcSubject) return user.oidcSubject === subject;
  return user.passwordHash !== null || (user.inviteExpiresAt ?? 0) > new Date();
}

export async function signInWithProvider(store: Store, visitor: Visitor, claims: Claims): Promise<SignedIn> {
  const email = forRecord(String(claims.email).trim().toLowerCase(), 254);
  const oidcSubject = JSON.stringify([store.config.oidc?.issuer, claims.sub]);
  const signedIn = await write(store, async (tx) => {
    const user = await tx.orm.user.findUnique({ where: { email } });
    if (!user || claims.email_verified !== true || typeof claims.sub !== 'string' || !isWelcome(user, oidcSubject))
      return undefined;
    await tx.orm.user.update({
      where: { id: user.id },
      data: { oidcSubject, inviteHash: null, inviteExpiresAt: null },
    });
    const authenticatedAt =
      typeof claims.auth_time === 'number' ? new Date(Math.min(claims.auth_time * 1000, Date.now())) : tx.now;
    return startSession(tx, visitor, user, 'single sign-on', authenticatedAt);
  });
  if (signedIn) return signedIn;
  await store.refusals.note(
    visitor,
    { action: 'user.signin', ...about.user({ email }), details: { method: 'single sign-on' } },
    'forbidden',
  );
  throw new KeywardError('forbidden', 'Only an invited, verified email address gets in.');
}
