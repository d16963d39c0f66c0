import type { Tier } from '@/lib/pure/schemas/keys';
import type { Role } from '@/lib/pure/schemas/users';
import type { Actor } from '@/lib/store/chain/event';
import type { HeldGrant } from './held-grants';

interface Holder {
  /** Read when a decision first needs them. A caller lasts for one request, so they are never older than that. */
  grants?: Promise<HeldGrant[]>;
}

export interface UserCaller extends Holder {
  kind: 'user';
  id: string;
  name: string;
  email: string;
  role: Role;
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

export interface Visitor {
  kind: 'anonymous';
  ip: string | null;
  userAgent?: string | null;
}

export type Caller = UserCaller | KeyCaller | Visitor | { kind: 'operator' | 'system'; ip: null };

/** Someone at the command line who could read the data directory. */
export const OPERATOR: Caller = { kind: 'operator', ip: null };
export const SYSTEM: Caller = { kind: 'system', ip: null };

export function actorOf(caller: Caller): Actor {
  const { ip } = caller;
  if (caller.kind === 'user') return { actor: `user:${caller.email}`, actorName: caller.name, ip };
  if (caller.kind === 'key') return { actor: `key:${caller.id}`, actorName: caller.label, ip };
  return { actor: caller.kind, actorName: null, ip };
}

export function nameOf(caller: Caller): string {
  return actorOf(caller).actorName ?? caller.kind;
}
