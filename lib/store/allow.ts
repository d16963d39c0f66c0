import { KeywardError } from '@/lib/base/errors';
import { ago, MINUTE } from '@/lib/base/time';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import type { Subject } from '@/lib/store/chain/event';
import type { Caller, UserCaller } from './caller';
import type { Store } from './store';

const RECENT_SIGN_IN = 15 * MINUTE;
/** Stands for the time of a single sign-on whose provider does not say when the user proved who they are. */
export const NEVER_PROVEN = new Date(0);
export const isUnproven = (caller: UserCaller): boolean => caller.authenticatedAt <= NEVER_PROVEN;

const AUDITOR_MAY: readonly AuditAction[] = [
  'audit.export',
  'audit.review',
  'audit.view',
  'client.view',
  'key.view',
  'keyring.view',
  'server.view',
  'user.view',
];
const CLIENT_KEY_MAY: readonly AuditAction[] = ['client.view', 'secret.read', 'secret.export'];

function whyNot(caller: Caller, action: AuditAction, { client }: Subject): string | undefined {
  if (caller.kind === 'anonymous') return 'Sign in first.';
  if (caller.kind === 'user' && caller.role !== 'admin' && !AUDITOR_MAY.includes(action)) {
    return 'An auditor cannot change anything or read a value. Ask an admin.';
  }
  if (
    caller.kind === 'key' &&
    caller.tier !== 'admin' &&
    !(CLIENT_KEY_MAY.includes(action) && client && client === caller.client)
  ) {
    return 'A client key can only call /verify and read the secrets of the client that it is bound to.';
  }
  return undefined;
}

/** The first line of every operation. Rights are lists of what is allowed, so a new action starts out for admins only. */
export async function allow(store: Store, caller: Caller, action: AuditAction, subject: Subject = {}): Promise<void> {
  const message = whyNot(caller, action, subject);
  if (!message) return;
  await store.refusals.note(caller, { ...subject, action }, 'forbidden');
  throw new KeywardError('forbidden', message);
}

/** For what an unattended browser must not be able to do. */
export function requireRecentSignIn(caller: Caller): void {
  if (caller.kind === 'user' && caller.authenticatedAt < ago(RECENT_SIGN_IN)) {
    throw new KeywardError(
      'reauthentication_required',
      `${isUnproven(caller) ? 'Your identity provider does not say when you last signed in' : 'Your last sign-in is over 15 minutes old'}. Confirm that it is you.`,
    );
  }
}
