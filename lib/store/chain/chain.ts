import { pace } from '@/lib/base/pace';
import { SECOND } from '@/lib/base/time';
import { hmacText } from '@/lib/pure/crypto/hash';
import type { Sql } from '@/lib/store/db/database';
import { auditKeyFor, type Keyring } from '@/lib/store/keyring/keyring';
import { toEvent, type Actor, type Happening, type StoredEvent } from './event';
import { fileEvents, fileInbox, hasRoom, putInInbox } from './file-events';

/** The end of the chain. Its seal is an HMAC too, so that nobody without the audit key can move it back. */
export interface ChainHead {
  seq: number;
  hmac: string;
  seal: string;
  at: number;
  /** How many of the last events are in the inbox. */
  waiting: number;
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
  return hmacText(auditKeyFor(keyring, seq), signed, 'hex');
}

export function sealHead(keyring: Keyring, seq: number, head: string): string {
  return hmacText(auditKeyFor(keyring, seq), `head/${seq}/${head}`, 'hex');
}

/** Building on a forged head would seal the forgery. Breaking the link keeps it visible, and the server usable. */
export function linkAfter(keyring: Keyring, head: ChainHead): string {
  return head.seal === sealHead(keyring, head.seq, head.hmac) ? head.hmac : 'forged';
}

/** How far the clocks of servers may differ without it counting as a jump. */
export const CLOCK_SLACK = 10 * SECOND;

/** The time of a transaction's events. */
export interface Moment {
  at: number;
  /** The clock has gone back, so an event that says so comes first. */
  jumped: boolean;
}

/** Times go back only at an event that says so. A range of times is therefore a few ranges of events. */
export function momentAfter(head: ChainHead): Moment {
  const now = Date.now();
  const jumped = head.at - now > CLOCK_SLACK;
  return { at: jumped ? now : Math.max(now, head.at), jumped };
}

/** With `mayWait`, the events go to the inbox if that has room. They are on record either way. */
export async function appendEvents(
  sql: Sql,
  keyring: Keyring,
  head: ChainHead,
  entries: readonly [Actor, Happening][],
  { moment: { at, jumped } = momentAfter(head), mayWait = false }: { moment?: Moment; mayWait?: boolean } = {},
): Promise<void> {
  const jump = (): [Actor, Happening] => [
    { actor: 'system', actorName: null, ip: null },
    { action: 'audit.clock', details: { from: new Date(head.at).toISOString() } },
  ];
  let { seq } = head;
  let previous = linkAfter(keyring, head);
  const events: StoredEvent[] = [];
  for (const [actor, happening] of jumped ? [jump(), ...entries] : entries) {
    const event = toEvent(actor, happening, ++seq, at);
    previous = signEvent(keyring, previous, event);
    events.push(Object.assign(event, { hmac: previous }));
    if (events.length % 50 === 0) await pace(true);
  }

  const waiting = mayWait && (await hasRoom(sql, head, events.length)) ? head.waiting + events.length : 0;
  if (waiting > 0) await putInInbox(sql, events);
  else {
    if (head.waiting > 0) await fileInbox(sql, keyring);
    await fileEvents(sql, keyring, events);
  }
  await sql.run(
    'UPDATE state SET audit_seq = ?, audit_head = ?, audit_seal = ?, audit_at = ?, audit_waiting = ? WHERE id = 1',
    [seq, previous, sealHead(keyring, seq, previous), new Date(at), waiting],
  );
}
