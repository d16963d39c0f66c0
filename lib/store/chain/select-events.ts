import type { Sql, SqlTime, SqlValue } from '@/lib/store/db/database';
import type { StoredEvent } from './event';

/** `rest` follows the table's name: an index hint, conditions, an order and a limit. */
export async function selectEvents(
  sql: Sql,
  rest: string,
  parameters: readonly SqlValue[] = [],
  table: 'audit_events' | 'audit_inbox' = 'audit_events',
): Promise<StoredEvent[]> {
  const rows = await sql.all<Omit<StoredEvent, 'at'> & { at: SqlTime }>(
    `SELECT seq, at, actor, actor_name AS "actorName", action, target, target_name AS "targetName", client, outcome, ip, details, hmac
     FROM ${table} ${rest}`,
    parameters,
  );
  return rows.map((row) => Object.assign(row, { at: Number(row.at) }));
}
