import { SECOND } from '@/lib/base/time';
import { hmac } from '@/lib/pure/crypto/hash';
import type { Sql } from '@/lib/store/db/database';
import { explainClash } from '@/lib/store/db/errors';
import { insertRows } from '@/lib/store/db/sql';
import { auditKeyFor, type Keyring } from '@/lib/store/keyring/keyring';
import { toEvent, type Actor, type Happening, type StoredEvent } from './event';

/** The end of the chain. Its seal is an HMAC too, so that nobody without the audit key can move it back. */
export interface ChainHead {
  seq: number;
  hmac: string;
  seal: string;
  at: number;
}

export function signEvent(keyring: Keyring, previous: string, event: Omit<StoredEvent, 'hmac'>): string {
  const { seq, at, actor, actorName, action, target, targetName, client, outcome, ip, details } = event;
  const signed = JSON.stringify([
    previous,
    seq,
    at,
    actor,
    actorName,
    action,
    target,
    targetName,
    client,
    outcome,
    ip,
    details,
  ]);
  return hmac(auditKeyFor(keyring, seq), signed).toString('hex');
}

export function sealHead(keyring: Keyring, seq: number, head: string): string {
  return hmac(auditKeyFor(keyring, seq), `head/${seq}/${head}`).toString('hex');
}

/** Building on a forged head would seal the forgery. Breaking the link keeps it visible, and the server usable. */
export function linkAfter(keyring: Keyring, head: ChainHead): string {
  return head.seal === sealHead(keyring, head.seq, head.hmac) ? head.hmac : 'forged';
}

/** How far the clocks of servers may differ without it counting as a jump. */
export const CLOCK_SLACK = 10 * SECOND;

const COLUMNS = [
  'seq',
  'at',
  'actor',
  'actor_name',
  'action',
  'target',
  'target_name',
  'client',
  'outcome',
  'ip',
  'details',
  'hmac',
];

export async function appendEvents(
  sql: Sql,
  keyring: Keyring,
  head: ChainHead,
  entries: readonly [Actor, Happening][],
): Promise<void> {
  // Times go back only at an event that says so. A range of times is therefore a few ranges of events.
  const now = Date.now();
  const jumped = head.at - now > CLOCK_SLACK;
  const at = new Date(jumped ? now : Math.max(now, head.at));
  const jump = (): [Actor, Happening] => [
    { actor: 'system', actorName: null, ip: null },
    { action: 'audit.clock', details: { from: new Date(head.at).toISOString() } },
  ];
  let { seq } = head;
  let previous = linkAfter(keyring, head);
  const rows = (jumped ? [jump(), ...entries] : entries).map(([actor, happening]) => {
    const e = toEvent(actor, happening, ++seq, at.getTime());
    previous = signEvent(keyring, previous, e);
    return [
      e.seq,
      at,
      e.actor,
      e.actorName,
      e.action,
      e.target,
      e.targetName,
      e.client,
      e.outcome,
      e.ip,
      e.details,
      previous,
    ];
  });
  await insertRows(sql, 'audit_events', COLUMNS, rows).catch(explainClash);
  await sql.run('UPDATE state SET audit_seq = ?, audit_head = ?, audit_seal = ?, audit_at = ? WHERE id = 1', [
    seq,
    previous,
    sealHead(keyring, seq, previous),
    at,
  ]);
}
