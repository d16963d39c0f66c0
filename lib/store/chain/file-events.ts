// An event in `audit_events` costs a page of each index. Under load, reads wait in `audit_inbox`, which has none.
import { pace } from '@/lib/base/pace';
import type { Sql, SqlValue } from '@/lib/store/db/database';
import { explainClash } from '@/lib/store/db/errors';
import { insertRows } from '@/lib/store/db/sql';
import type { Keyring } from '@/lib/store/keyring/keyring';
import type { StoredEvent } from './event';
import { noteHolders } from './note-holders';
import { noteHoldings } from './note-holdings';
import { indexRepeats } from './repeats';
import { selectEvents } from './select-events';

/** The commit that would pass this files the inbox. */
export const MOST_WAITING = 8000;
const SLICE = 250;

const COLUMNS = 'seq at actor actor_name action target target_name client outcome ip details hmac'.split(' ');

function toRow(event: StoredEvent): SqlValue[] {
  const { seq, at, actor, actorName, action, target, targetName, client, outcome, ip, details, hmac } = event;
  return [seq, new Date(at), actor, actorName, action, target, targetName, client, outcome, ip, details, hmac];
}

/** The inbox takes no number that half of an earlier write has taken, since it could never be filed. */
export async function hasRoom(sql: Sql, head: { seq: number; waiting: number }, count: number): Promise<boolean> {
  if (head.waiting + count > MOST_WAITING) return false;
  return head.waiting > 0 || (await selectEvents(sql, 'WHERE seq > ? LIMIT 1', [head.seq])).length === 0;
}

export function putInInbox(sql: Sql, events: StoredEvent[]): Promise<void> {
  return insertRows(sql, 'audit_inbox', COLUMNS, events.map(toRow));
}

async function derive(sql: Sql, keyring: Keyring, events: StoredEvent[]): Promise<void> {
  await indexRepeats(sql, events);
  await noteHolders(sql, events);
  await noteHoldings({ sql, keyring }, events);
}

/** Stores events for good, with all that follows from them. The inbox must be empty. */
export async function fileEvents(sql: Sql, keyring: Keyring, events: StoredEvent[]): Promise<void> {
  await insertRows(sql, 'audit_events', COLUMNS, events.map(toRow)).catch(explainClash);
  await derive(sql, keyring, events);
}

/** The same for the events that wait. */
export async function fileInbox(sql: Sql, keyring: Keyring): Promise<void> {
  const columns = COLUMNS.join(', ');
  for (let after = 0; ; await pace(true)) {
    const events = await selectEvents(sql, `WHERE seq > ? ORDER BY seq LIMIT ${SLICE}`, [after], 'audit_inbox');
    const last = events.at(-1)?.seq;
    if (last === undefined) break;
    await sql
      .run(`INSERT INTO audit_events (${columns}) SELECT ${columns} FROM audit_inbox WHERE seq > ? AND seq <= ?`, [
        after,
        last,
      ])
      .catch(explainClash);
    await derive(sql, keyring, events);
    after = last;
  }
  await sql.run('DELETE FROM audit_inbox');
}
