import type { Sql, SqlValue } from '@/lib/db/database';
import type { StoredEvent } from './event';

/** `rest` follows the table's name: an index hint, conditions, an order and a limit. */
export async function selectEvents(
  sql: Sql,
  rest: string,
  parameters: readonly SqlValue[] = [],
): Promise<StoredEvent[]> {
  const events = await sql.all<StoredEvent>(
    `SELECT seq, at, actor, actor_name AS "actorName", action, target, target_name AS "targetName", client, outcome, ip, details, hmac
     FROM audit_events ${rest}`,
    parameters,
  );
  for (const event of events) event.at = Number(event.at);
  return events;
}
