import { forRecord } from '@/lib/base/text';
import type { Outcome } from '@/lib/pure/schemas/audit';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import { asRecorded } from './recorded-names';

export interface Actor {
  actor: string;
  actorName: string | null;
  ip: string | null;
}

export interface Subject {
  target?: string;
  targetName?: string;
  /** The client in whose history the event also belongs. */
  client?: string | null;
}

type Detail = string | number | boolean | null | undefined | readonly string[];

/** What happened. Details hold names, counts and settings, never a value or a credential. */
export interface Happening extends Subject {
  action: AuditAction;
  outcome?: Outcome;
  details?: Record<string, Detail>;
}

/** An event as it is stored. `at` is in milliseconds and `details` is JSON text, so that each has one spelling to sign. */
export interface StoredEvent extends Actor {
  seq: number;
  at: number;
  action: string;
  target: string | null;
  targetName: string | null;
  client: string | null;
  outcome: Outcome;
  details: string;
  hmac: string;
}

export function detailsOf({ details }: Pick<StoredEvent, 'details'>): Record<string, unknown> {
  try {
    return { ...(JSON.parse(details) as object) };
  } catch {
    // An event that was tampered with must still be shown.
    return { unreadable: details };
  }
}

export const secretNameOf = ({ target, client }: StoredEvent): string =>
  target?.slice(`secret:${client}/`.length) ?? '';

export type ClientSubject = Subject & { client: string };

export const about = {
  client: (client: string): ClientSubject => ({ target: `client:${client}`, client }),
  secret: (client: string, name: string): ClientSubject => ({ target: `secret:${client}/${name}`, client }),
  key: (key: { id: string; label?: string; client?: string | null }): Subject => ({
    target: `key:${key.id}`,
    targetName: key.label,
    client: key.client,
  }),
  user: (user: { email: string; name?: string }): Subject => ({ target: `user:${user.email}`, targetName: user.name }),
  trust: (trust: { id: string; name?: string }): Subject => ({ target: `trust:${trust.id}`, targetName: trust.name }),
  source: (client: string, name: string): ClientSubject => ({ target: `source:${client}/${name}`, client }),
  sync: (client: string, name: string): ClientSubject => ({ target: `sync:${client}/${name}`, client }),
  group: (name: string): Subject => ({ target: `group:${name}` }),
  dataKey: (version: number): Subject => ({ target: `datakey:v${version}` }),
  rotation: (rotation: { id: string; dryRun?: boolean; toVersion?: number }): Subject => ({
    target: `rotation:${rotation.id}`,
    targetName: rotation.dryRun
      ? 'the dry run'
      : `the rotation${rotation.toVersion ? ` to v${rotation.toVersion}` : ''}`,
  }),
};

const forEvent = (text: string, limit: number): string => forRecord(text, limit, asRecorded);

const LIST_CHARACTERS = 2000;

function boundedList(items: readonly string[]): string[] {
  let size = 0;
  const kept = items.filter((item) => (size += item.length + 3) <= LIST_CHARACTERS).map((item) => forEvent(item, 200));
  return kept.length < items.length ? [...kept, `… ${items.length - kept.length} more`] : kept;
}

function bounded(detail: Detail): Detail {
  if (typeof detail === 'string') return forEvent(detail, 500);
  return typeof detail === 'object' && detail !== null ? boundedList(detail) : detail;
}

/** Every field is cut to a bounded size here, whoever supplied it. */
export function toEvent(actor: Actor, happening: Happening, seq: number, at: number): Omit<StoredEvent, 'hmac'> {
  const optional = (text: string | null | undefined, limit: number): string | null =>
    text ? forEvent(text, limit) : null;
  const details = Object.entries(happening.details ?? {}).map(([name, detail]) => [name, bounded(detail)]);
  return {
    seq,
    at,
    actor: forEvent(actor.actor, 300),
    actorName: optional(actor.actorName, 200),
    action: happening.action,
    target: optional(happening.target, 300),
    targetName: optional(happening.targetName, 200),
    client: optional(happening.client, 80),
    outcome: happening.outcome ?? 'success',
    ip: optional(actor.ip, 64),
    details: JSON.stringify(Object.fromEntries(details)),
  };
}
