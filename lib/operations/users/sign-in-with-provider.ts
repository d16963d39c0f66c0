import { KeywardError } from '@/lib/base/errors';
import { about } from '@/lib/store/chain/event';
import type { User } from '@/lib/store/db/database';
import type { Visitor } from '@/lib/store/rights/caller';
import { NEVER_PROVEN } from '@/lib/store/rights/recent-sign-in';
import { requireGenuine, updateSigned } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { identityOf, type ProviderAnswer } from './provider-claims';
import { startSession, type SignedIn } from './sessions';

function whyUnwelcome(user: User, subject: string): string | undefined {
  if (user.disabledAt) return 'the user is disabled';
  // Bound at the first sign-in, so that an address which the provider gives to someone else does not bring the account along.
  if (user.oidcSubject)
    return user.oidcSubject === subject ? undefined : 'the user is bound to another account or provider';
  return user.passwordHash !== null || (user.inviteExpiresAt ?? 0) > new Date()
    ? undefined
    : 'the invitation has expired';
}

export async function signInWithProvider(store: Store, visitor: Visitor, answer: ProviderAnswer): Promise<SignedIn> {
  const { subject, email, doubt, provenAt } = identityOf(answer);
  const { issuer, trustEmail } = store.config.oidc ?? {};
  const oidcSubject = JSON.stringify([issuer, subject]);

  /** Only admins learn which check failed. The visitor could tell from it who is a user. */
  async function refuse(found: string): Promise<never> {
    store.log.warn({ check: found }, 'A single sign-on was refused.');
    const details = { method: 'single sign-on', found };
    await store.refusals.note(
      visitor,
      { action: 'user.signin', ...(email && about.user({ email })), details },
      'forbidden',
    );
    throw new KeywardError('forbidden', 'Only an invited, verified email address gets in.');
  }

  if (subject === undefined) return refuse('the provider sent no sub');
  if (!email) return refuse('the provider sent no email');
  if (doubt && !trustEmail) return refuse(`${doubt}, and oidc.trustEmail is off`);
  const outcome = await write(store, async (tx) => {
    const user = await tx.orm.user.findUnique({ where: { email } });
    if (user?.email !== email) return 'nobody has invited this address';
    requireGenuine(tx, 'user', user);
    const unwelcome = whyUnwelcome(user, oidcSubject);
    if (unwelcome) return unwelcome;
    await updateSigned(tx, 'user', user, { oidcSubject, inviteHash: null, inviteExpiresAt: null });
    // Without `auth_time`, an unattended browser may have passed the provider with no proof. Only someone who has no
    // other proof to give gets the benefit of the doubt.
    const hasOwnProof = user.passwordHash !== null || user.secondFactorId !== null;
    return startSession(tx, visitor, user, 'single sign-on', provenAt ?? (hasOwnProof ? NEVER_PROVEN : tx.now));
  });
  return typeof outcome === 'string' ? refuse(outcome) : outcome;
}
