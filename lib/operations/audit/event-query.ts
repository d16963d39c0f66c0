import type { AuditFilter, AuditRecord } from '@/lib/pure/schemas/audit';
import { detailsOf, type StoredEvent } from '@/lib/store/chain/event';
import { asRecorded } from '@/lib/store/chain/recorded-names';
import { selectEvents } from '@/lib/store/chain/select-events';
import type { Sql, SqlValue } from '@/lib/store/db/database';
import { indexedBy, where } from '@/lib/store/db/sql';
import type { Reach } from '@/lib/store/reach';
import { whereClientReached } from '@/lib/store/within-reach';
import { END, readTimeline, type Span } from './event-times';
import { findRepeatedReads } from './repeated-reads';

const SAMPLE = 200;
/** A new client may have the name of a deleted one, whose history is not its managers' to see. */
const SINCE_CREATION = 'seq >= (SELECT COALESCE(c.first_seq, 0) FROM clients c WHERE c.name = audit_events.client)';

export function narrowed(spans: Span[], from: number, to = END): Span[] {
  return spans
    .map((span) => ({ ...span, from: Math.max(span.from, from), to: Math.min(span.to, to) }))
    .filter((span) => span.from < span.to);
}

export async function spansOf(sql: Sql, { from, to, after = 0 }: AuditFilter): Promise<Span[]> {
  return narrowed((from ?? to) ? await (await readTimeline(sql))(from, to) : [{ from: 0, to: END }], after + 1);
}

function equalities({ actor, action, target: given, outcome }: AuditFilter): [column: string, value: string][] {
  const target = given && asRecorded(given);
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
  reach?: Reach,
): Promise<(span: Span, times: Pick<AuditFilter, 'from' | 'to'>) => [string, SqlValue[]]> {
  const pairs = equalities(filter);
  const limited = reach?.whole === false && reach;
  const index =
    (await sparsestIndex(sql, pairs, before)) || (limited ? indexedBy(sql, 'audit_events_client_seq_idx') : '');
  return ({ from, to, unordered }, times) => {
    const [conditions, parameters] = where(
      ['seq >= ? AND seq < ?', from, to],
      ...pairs.map(([column, value]) => [`${column} = ?`, value] as const),
      limited && whereClientReached(limited, 'client', 'name'),
      limited && [SINCE_CREATION],
      unordered && times.from && ['at >= ?', times.from],
      unordered && times.to && ['at < ?', times.to],
    );
    return [`${index} ${conditions}`, parameters];
  };
}

/** A secret's own history takes in the reads that repeated fetches stand for. */
export async function findEvents(
  sql: Sql,
  filter: AuditFilter,
  spans: Span[],
  order: 'ASC' | 'DESC',
  limit: number,
  reach?: Reach,
): Promise<StoredEvent[]> {
  const clause = await planFilter(sql, filter, spans.at(-1)?.to, reach);
  const events: StoredEvent[] = [];
  for (const span of order === 'ASC' ? spans : spans.toReversed()) {
    if (events.length === limit) break;
    const [[rest, parameters], room] = [clause(span, filter), limit - events.length];
    const stored = await selectEvents(sql, `${rest} ORDER BY seq ${order} LIMIT ${room}`, parameters);
    // Repeats past the last of a full page would not be on it.
    const edge = stored[room - 1]?.seq;
    const within = edge === undefined ? span : { ...span, [order === 'ASC' ? 'to' : 'from']: edge };
    const both = stored.concat(await findRepeatedReads(sql, filter, clause, within, order, room));
    events.push(...both.sort((left, right) => (left.seq - right.seq) * (order === 'ASC' ? 1 : -1)).slice(0, room));
  }
  return events;
}

/** For archived events, which no index covers. */
export function matchesFilter(event: StoredEvent, filter: AuditFilter): boolean {
  const inTime =
    event.at >= Number(filter.from ?? 0) && event.at < Number(filter.to ?? END) && event.seq > (filter.after ?? 0);
  return inTime && equalities(filter).every(([column, value]) => event[column as keyof StoredEvent] === value);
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
    details: detailsOf({ details }),
  };
}
