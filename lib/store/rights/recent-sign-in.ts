import { KeywardError } from '@/lib/base/errors';
import { ago, MINUTE } from '@/lib/base/time';
import type { Caller, UserCaller } from './caller';

const RECENT_SIGN_IN = 15 * MINUTE;
/** Stands for the time of a single sign-on whose provider does not say when the user proved who they are. */
export const NEVER_PROVEN = new Date(0);
export const isUnproven = (caller: UserCaller): boolean => caller.authenticatedAt <= NEVER_PROVEN;

/** For what an unattended browser must not be able to do. A personal key took a recent sign-in to get. */
export function requireRecentSignIn(caller: Caller): void {
  if (caller.kind === 'user' && !caller.shortKeyId && caller.authenticatedAt < ago(RECENT_SIGN_IN)) {
    throw new KeywardError(
      'reauthentication_required',
      `${isUnproven(caller) ? 'Your identity provider does not say when you last signed in' : 'Your last sign-in is over 15 minutes old'}. Confirm that it is you.`,
    );
  }
}
