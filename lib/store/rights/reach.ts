// An action is for admins only, unless its kind says who else may.
import { hasExpired } from '@/lib/base/time';
import { covers, EVERY_CLIENT, includesLevel, LEVELS, type Level, type Scope } from '@/lib/pure/access';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import type { SqlTime } from '@/lib/store/db/database';
import type { Store } from '@/lib/store/store';
import { isKnown, type Caller, type KnownCaller } from './caller';
import { grantsOf } from './held-grants';
import { withinLoan } from './loan';
import { opensProtected, withheldFrom } from './protected-reads';

/** Where a caller may do something. */
export interface Reach {
  /** By role or tier: on every client, and where no client is concerned. No grant gives that. */
  whole: boolean;
  scopes: (Scope & { expiresAt: SqlTime | null })[];
  /** For a personal key: the clients within those scopes whose values are protected. */
  except?: Set<string>;
}

const WHOLE: Reach = { whole: true, scopes: [{ ...EVERY_CLIENT, expiresAt: null }] };
const NOWHERE: Reach = { whole: false, scopes: [] };

/** A short-lived key is limited to secrets, whoever it acts as. An auditor has no other key, so theirs makes the exports too. */
export function suitsShortKey({ actions }: Store, caller: KnownCaller, action: AuditAction): boolean {
  if (action === 'audit.export' || action === 'access.export')
    return caller.kind === 'user' && caller.role === 'auditor' && !caller.loan;
  if (action === 'client.override') return opensProtected(caller) && !caller.loan;
  return includesLevel(caller.loan?.level ?? 'write', actions.get(action)?.level ?? 'manage');
}

function mayByRole({ actions }: Store, caller: KnownCaller, action: AuditAction): boolean {
  if (caller.kind === 'trust') return false;
  if (caller.kind === 'key') return caller.tier === 'admin' || (caller.monitor && action === 'metrics.view');
  return caller.role === 'admin' || (caller.role === 'auditor' && actions.get(action)?.forAuditors === true);
}

async function ownReach(store: Store, caller: KnownCaller, action: AuditAction, client?: string): Promise<Reach> {
  if (mayByRole(store, caller, action)) return WHOLE;
  const needed = store.actions.get(action)?.level;
  if (!needed) return NOWHERE;

  const scopes: Reach['scopes'] = [];
  if (caller.kind === 'key' && caller.clientId && includesLevel('read', needed)) {
    scopes.push({ ...EVERY_CLIENT, clientId: caller.clientId, expiresAt: null });
    if (client === caller.client) return { whole: false, scopes };
  }
  const grants = await grantsOf(store, caller);
  return {
    whole: false,
    scopes: scopes.concat(grants.filter((grant) => includesLevel(grant.level, needed) && !hasExpired(grant))),
  };
}

/**
 * The one function that decides, for every door. With `client`, only that client is asked about, which spares a key
 * that is bound to it the look at its grants.
 */
export async function reachOf(store: Store, caller: Caller, action: AuditAction, client?: string): Promise<Reach> {
  if (caller.kind === 'operator' || caller.kind === 'system') return WHOLE;
  if (!isKnown(caller) || (caller.kind === 'user' && caller.mustEnrol)) return NOWHERE;
  if (caller.shortKeyId && !suitsShortKey(store, caller, action)) return NOWHERE;
  const own = await ownReach(store, caller, action, client);
  const reach = caller.loan ? { whole: false, scopes: await withinLoan(store, caller, caller.loan, own.scopes) } : own;
  const except = caller.shortKeyId ? await withheldFrom(store, caller, action) : undefined;
  return except?.size ? { whole: false, scopes: reach.scopes, except } : reach;
}

export function reaches({ scopes, except }: Reach, scope: Scope): boolean {
  return !except?.has(scope.clientId ?? '') && scopes.some((held) => covers(held, scope));
}

/** Whether there is any client, now or later, on which the caller may do it. */
export async function maySomewhere(store: Store, caller: Caller, action: AuditAction): Promise<boolean> {
  return (await reachOf(store, caller, action)).scopes.length > 0;
}

const TYPICAL: Record<Level, AuditAction> = {
  list: 'client.view',
  read: 'secret.read',
  write: 'secret.write',
  manage: 'client.delete',
};

/** For a page, which offers only what would be allowed: the caller's level on any client. */
export async function levelsOf(store: Store, caller: Caller): Promise<(scope: Scope) => Level | undefined> {
  const all = await Promise.all(LEVELS.map((level) => reachOf(store, caller, TYPICAL[level])));
  return (scope) => LEVELS[all.findLastIndex((reach) => reaches(reach, scope))];
}
