import type { Level, Scope } from '@/lib/pure/access';
import type { Tier } from '@/lib/pure/schemas/keys';
import type { Role } from '@/lib/pure/schemas/users';
import type { Actor } from '@/lib/store/chain/event';
import type { SignedRow } from '@/lib/store/keyring/signatures';

export type HeldGrant = SignedRow<'grant'>;

/** The terms on which a key was lent. */
export interface Loan {
  label: string;
  level: Exclude<Level, 'manage'>;
  /** One from each time that it was lent on. A client must be within all of them. */
  limits: (Scope & { client: string | null })[];
}

interface Holder {
  /** Read when a decision first needs them. A caller lasts for one request, so they are never older than that. */
  grants?: Promise<HeldGrant[]>;
  /** The id of the short-lived key that they came with. It limits them to secrets. */
  shortKeyId?: string;
  loan?: Loan;
  /** For a loan: the clients that it and the grants name, read once as the grants are. */
  namedClients?: Promise<Map<string, Scope>>;
  /** An admin's reason for not waiting for approval. Only `overridable` sets it. */
  override?: string;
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
  /** A personal key reads protected clients until then. */
  protectedUntil?: Date;
  /** The clients that it does not read otherwise, read once as the grants are. */
  withheld?: Promise<Set<string>>;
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
  if (!isKnown(caller)) return { actor: caller.kind, actorName: null, ip };
  if (caller.kind !== 'user') return { actor: `${caller.kind}:${caller.id}`, actorName: nameOf(caller), ip };
  const by = caller.shortKeyId && !caller.loan ? ' (personal key)' : '';
  return { actor: `user:${caller.email}`, actorName: nameOf(caller) + by, ip };
}

export function nameOf(caller: Caller): string {
  if (!isKnown(caller)) return caller.kind;
  const own = caller.kind === 'key' ? caller.label : caller.name + (caller.kind === 'trust' ? ` (${caller.job})` : '');
  // An event keeps 200 characters, and a long name must not push the label out of them.
  return caller.loan ? `${own.slice(0, 100).toWellFormed()} (lent to ${caller.loan.label})` : own;
}
