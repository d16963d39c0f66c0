import type { Tier } from '@/lib/pure/schemas/keys';
import type { Role } from '@/lib/pure/schemas/users';
import type { Actor } from '@/lib/store/chain/event';
import type { SignedRow } from '@/lib/store/keyring/signatures';

export type HeldGrant = SignedRow<'grant'>;

interface Holder {
  /** Read when a decision first needs them. A caller lasts for one request, so they are never older than that. */
  grants?: Promise<HeldGrant[]>;
  /** The id of the short-lived key that they came with. It limits them to secrets. */
  shortKeyId?: string;
}

export interface UserCaller extends Holder {
  kind: 'user';
  id: string;
  name: string;
  email: string;
  role: Role;
  /** Empty with a personal key. */
  sessionId: string;
  authenticatedAt: Date;
  /** `requireSecondFactor` is on, and they have a password but no second factor yet. */
  mustEnrol: boolean;
  ip: string | null;
}

export interface KeyCaller extends Holder {
  kind: 'key';
  id: string;
  label: string;
  tier: Tier;
  client: string | null;
  clientId: string | null;
  monitor: boolean;
  ip: string | null;
}

export interface TrustCaller extends Holder {
  kind: 'trust';
  id: string;
  name: string;
  /** The repository and branch, or the service account, that logged in. */
  job: string;
  ip: string | null;
}

/** Those who can hold grants, and whom an API key can stand for. */
export type KnownCaller = UserCaller | KeyCaller | TrustCaller;

export interface Visitor {
  kind: 'anonymous';
  ip: string | null;
  userAgent?: string | null;
}

export type Caller = KnownCaller | Visitor | { kind: 'operator' | 'system'; ip: null };

/** Someone at the command line who could read the data directory. */
export const OPERATOR: Caller = { kind: 'operator', ip: null };
export const SYSTEM: Caller = { kind: 'system', ip: null };

export function isKnown(caller: Caller): caller is KnownCaller {
  return caller.kind === 'user' || caller.kind === 'key' || caller.kind === 'trust';
}

export function actorOf(caller: Caller): Actor {
  const { ip } = caller;
  if (caller.kind === 'user')
    return { actor: `user:${caller.email}`, actorName: caller.name + (caller.shortKeyId ? ' (personal key)' : ''), ip };
  if (caller.kind === 'trust') return { actor: `trust:${caller.id}`, actorName: `${caller.name} (${caller.job})`, ip };
  if (caller.kind === 'key') return { actor: `key:${caller.id}`, actorName: caller.label, ip };
  return { actor: caller.kind, actorName: null, ip };
}

export function nameOf(caller: Caller): string {
  return caller.kind === 'user' ? caller.name : (actorOf(caller).actorName ?? caller.kind);
}
