// A personal key lies on a laptop for 30 days. It gives protected values only in the hour after a login that asked for them.
import { KeywardError } from '@/lib/base/errors';
import { fromNow, HOUR } from '@/lib/base/time';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import type { Store } from '@/lib/store/store';
import type { Caller, UserCaller } from './caller';

/** The ids of the protected clients, and of those that give their values by including them. */
export const WITH_PROTECTED_VALUES = `SELECT p.id FROM clients p WHERE p.protected = TRUE
  UNION SELECT i.client_id FROM clients p JOIN includes i ON i.included_id = p.id WHERE p.protected = TRUE`;

/** An hour that ends too far ahead was begun while the clock was wrong. */
export function opensProtected(caller: Caller): caller is UserCaller & { protectedUntil: Date } {
  const until = caller.kind === 'user' && caller.protectedUntil;
  return !!until && until > new Date() && until < fromNow(2 * HOUR);
}

export function withProtectedValues({ db }: Store, caller: UserCaller): Promise<Set<string>> {
  return (caller.withheld ??= db.sql
    .all<{ id: string }>(WITH_PROTECTED_VALUES)
    .then((rows) => new Set(rows.map(({ id }) => id))));
}

/** The clients on which this action is kept from a short-lived key. A program that outlasts the hour still reports. */
export async function withheldFrom(
  store: Store,
  caller: Caller,
  action: AuditAction,
): Promise<Set<string> | undefined> {
  const isRead = store.actions.get(action)?.level === 'read' && action !== 'instance.report';
  return isRead && caller.kind === 'user' && !opensProtected(caller) ? withProtectedValues(store, caller) : undefined;
}

export function notWithThisKey(client: string): KeywardError {
  return new KeywardError(
    'forbidden',
    `${client} has protected values. A personal key reads them only for an hour after "keyward login --browser --protected".`,
  );
}
