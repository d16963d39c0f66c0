// The first line of every operation is one of these. Each asks `reachOf`, and records a refusal.
import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { describeLoan } from '@/lib/base/text';
import { EVERY_CLIENT, scopeOf } from '@/lib/pure/access';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import type { ClientSubject, Happening, Subject } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Store } from '@/lib/store/store';
import { isKnown, type Caller } from './caller';
import { clientLookUp, noSuchClient, type ClientState } from './find-client';
import { forgedError, toForgery } from './forgery';
import { toLoanRecord } from './loan';
import { notWithThisKey } from './protected-reads';
import { suitsShortKey, reaches, reachOf, type Reach } from './reach';
import { checkGenuine } from './signed-rows';

function whyNot(store: Store, caller: Caller, action: AuditAction): string {
  if (!isKnown(caller)) return 'Sign in first.';
  if (action === 'client.override')
    return 'Only an admin can override, and with a personal key only for an hour after "keyward login --browser --protected". Propose the change instead.';
  if (caller.loan)
    return `This key was lent with ${describeLoan(toLoanRecord(caller.loan))}, and has no more than its lender. Ask whoever lent it.`;
  if (caller.shortKeyId && !suitsShortKey(store, caller, action))
    return `A ${caller.kind === 'user' ? 'personal' : 'short-lived'} key only lists, reads and writes secrets. For this, use the dashboard or an issued key.`;
  if (caller.kind === 'trust') return `The trust ${caller.name} has no grant for that. Ask an admin.`;
  if (caller.kind === 'key')
    return 'This key may not do that. A client key reads the client that it is bound to, and has only what its grants add.';
  if (caller.mustEnrol) return 'This server requires a second factor. Turn yours on first.';
  return caller.role === 'auditor'
    ? 'An auditor cannot change anything or read a value without a grant. Ask an admin.'
    : 'Your access does not allow that. Ask an admin.';
}

/** With `instead`, the caller is told something else, and the log still has the truth. */
export async function refuse(store: Store, caller: Caller, attempt: Happening, instead?: KeywardError): Promise<never> {
  await store.refusals.note(caller, attempt, 'forbidden');
  throw instead ?? new KeywardError('forbidden', whyNot(store, caller, attempt.action));
}

/** For the installation as a whole, which no grant reaches. */
export async function allow(store: Store, caller: Caller, action: AuditAction, subject: Subject = {}): Promise<void> {
  if (!(await reachOf(store, caller, action)).whole) await refuse(store, caller, { ...subject, action });
}

/** For work on several clients. The operation must keep within the result. */
export async function allowSomewhere(
  store: Store,
  caller: Caller,
  action: AuditAction,
  subject: Subject = {},
): Promise<Reach> {
  const reach = await reachOf(store, caller, action);
  return reach.scopes.length > 0 ? reach : refuse(store, caller, { ...subject, action });
}

/** For lists of clients. They may be empty for a user, and a key needs more than its binding to ask for one. */
export async function allowListing(store: Store, caller: Caller): Promise<Reach> {
  const reach = await reachOf(store, caller, 'client.view');
  const binding = caller.kind === 'key' && caller.clientId && reach.scopes[0]?.clientId === caller.clientId ? 1 : 0;
  const mayAsk = caller.kind === 'user' ? !caller.mustEnrol : reach.scopes.length > binding;
  return mayAsk ? reach : refuse(store, caller, { action: 'client.view' });
}

/**
 * For one client, which it returns. A client that the caller may not see gets the same answer as one that does not
 * exist: 404 for a user and 403 for a key.
 */
export async function allowOnClient(
  store: Store,
  caller: Caller,
  action: AuditAction,
  subject: ClientSubject,
): Promise<ClientState> {
  const name = subject.client;
  const reach = await reachOf(store, caller, action, name);
  const client = await clientLookUp(store)(name);
  const genuine = client && (await checkGenuine(store, 'client', client));
  // Only a caller who reaches every client can be told that there is none, or that its row is forged.
  const scope = client && genuine ? scopeOf(client) : EVERY_CLIENT;
  if (reaches(reach, scope)) {
    if (!client) throw noSuchClient(name);
    if (!genuine) throw forgedError(toForgery('client', client));
    return client;
  }
  if (reaches({ ...reach, except: undefined }, scope))
    return refuse(store, caller, { ...subject, action }, notWithThisKey(name));
  const hidden =
    caller.kind === 'user' && !caller.mustEnrol && !reaches(await reachOf(store, caller, 'client.view'), scope);
  return refuse(store, caller, { ...subject, action }, hidden ? noSuchClient(name) : undefined);
}

/** Whether the caller may be told that a value is the one which a client has. */
export async function mayCompare(store: Store, caller: Caller, client: KnownClient): Promise<boolean> {
  return reaches(await reachOf(store, caller, 'secret.compare', client.name), scopeOf(client));
}

/** For `.catch` on a write that can find out only inside its transaction that the caller may not. */
export function recordingRefusal(store: Store, caller: Caller, attempt: Happening): (error: unknown) => Promise<never> {
  return async (error) => {
    if (isKeywardError(error, 'forbidden')) return refuse(store, caller, attempt, error);
    throw error;
  };
}
