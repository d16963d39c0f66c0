import type { StoredEvent } from '@/lib/audit/event';
import { selectEvents } from '@/lib/audit/select-events';
import type { Sql, SqlValue } from '@/lib/db/database';
import { where } from '@/lib/db/sql';
import type { AuditFilter, AuditRecord } from '@/lib/schemas/audit';

/** The events with `from <= seq < to`. */
export interface Span {
  from: number;
  to: number;
}

const END = Number.MAX_SAFE_INTEGER;
const SAMPLE = 200;

/** Times rise with `seq`, so every filter on time becomes one on `seq`, which ends each index. */
export async function firstSeqAt(sql: Sql, time: Date): Promise<number> {
  const [earliest] = await sql.all<{ seq: number }>(
    'SELECT MIN(seq) AS seq FROM audit_events WHERE at = (SELECT MIN(at) FROM audit_events WHERE at >= ?)',
    [time],
  );
  return earliest?.seq ?? END;
}

export async function spanOf(sql: Sql, { from, to, after = 0 }: AuditFilter): Promise<Span> {
  return {
    from: Math.max(after + 1, from ? await firstSeqAt(sql, from) : 0),
    to: to ? await firstSeqAt(sql, to) : END,
  };
}

function equalities({ actor, action, target, outcome }: AuditFilter): [column: string, value: string][] {
  // A client's history takes in its secrets and keys.
  const subject = target?.startsWith('client:') ? { client: target.slice('client:'.length) } : { target };
  return Object.entries({ ...subject, actor, action, outcome }).filter((pair): pair is [string, string] =>
    Boolean(pair[1]),
  );
}

/** SQLite knows nothing of how often a value occurs, so this asks: the index whose newest matches reach back furthest wins. */
async function sparsestIndex(sql: Sql, pairs: [string, string][], before: number): Promise<string> {
  if (sql.dialect !== 'sqlite' || pairs.length === 0) return '';
  let best = { column: pairs[0]?.[0], reach: END };
  for (const [column, value] of pairs.length > 1 ? pairs : []) {
    const [row] = await sql.all<{ seq: number }>(
      `SELECT seq FROM audit_events WHERE ${column} = ? AND seq < ? ORDER BY seq DESC LIMIT 1 OFFSET ${SAMPLE}`,
      [value, before],
    );
    if ((row?.seq ?? 0) < best.reach) best = { column, reach: row?.seq ?? 0 };
  }
  return `INDEXED BY audit_events_${best.column}_seq_idx`;
}

/** Plans a filter once, and returns what follows `FROM audit_events` for any span. */
export async function planFilter(
  sql: Sql,
  filter: AuditFilter,
  before = END,
): Promise<(span: Span) => [string, SqlValue[]]> {
  const pairs = equalities(filter);
  const index = await sparsestIndex(sql, pairs, before);
  return ({ from, to }) => {
    const [conditions, parameters] = where(
      ['seq >= ? AND seq < ?', from, to],
      ...pairs.map(([column, value]) => [`${column} = ?`, value] as const),
    );
    return [`${index} ${conditions}`, parameters];
  };
}

export async function findEvents(
  sql: Sql,
  filter: AuditFilter,
  span: Span,
  order: 'ASC' | 'DESC',
  limit: number,
): Promise<StoredEvent[]> {
  const [rest, parameters] = (await planFilter(sql, filter, span.to))(span);
  return selectEvents(sql, `${rest} ORDER BY seq ${order} LIMIT ${limit}`, parameters);
}

/** For archived events, which no index covers. */
export function matchesFilter(event: StoredEvent, filter: AuditFilter): boolean {
  const inTime =
    event.at >= Number(filter.from ?? 0) && event.at < Number(filter.to ?? END) && event.seq > (filter.after ?? 0);
  return inTime && equalities(filter).every(([column, value]) => event[column as keyof StoredEvent] === value);
}

function detailsOf(text: string): Record<string, unknown> {
  try {
    return { ...(JSON.parse(text) as object) };
  } catch {
    // An event that was tampered with must still be shown.
    return { unreadable: text };
  }
}

export function toAuditRecord({
  seq,
  at,
  actor,
  actorName,
  action,
  target,
  targetName,
  outcome,
  ip,
  details,
}: StoredEvent): AuditRecord {
  return {
    seq,
    at: new Date(at || 0).toISOString(),
    actor,
    actorName,
    action,
    target,
    targetName,
    outcome,
    ip,
    details: detailsOf(details),
  };
}
