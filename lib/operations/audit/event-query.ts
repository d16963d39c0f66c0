import { pace } from '@/lib/base/pace';
import type { AuditFilter, AuditRecord } from '@/lib/pure/schemas/audit';
import { detailsOf, type StoredEvent } from '@/lib/store/chain/event';
import { asRecorded } from '@/lib/store/chain/recorded-names';
import { selectEvents } from '@/lib/store/chain/select-events';
import type { SqlValue } from '@/lib/store/db/database';
import { containing, indexedBy, where } from '@/lib/store/db/sql';
import type { SettledLog } from '@/lib/store/log/read-log';
import type { Reach } from '@/lib/store/rights/reach';
import { whereClientReached } from '@/lib/store/rights/within-reach';
import { readState } from '@/lib/store/write';
import { END, readTimeline, type Span, type Strand } from './event-times';
import { findRepeatedReads } from './repeated-reads';

const SAMPLE = 200;
/** No index knows through which client a read went, so one statement looks at no more events than this. */
const SEARCHED_AT_ONCE = 20_000;
/** A new client may have the name of a deleted one, whose history is not its managers' to see. */
const SINCE_CREATION = 'seq >= (SELECT COALESCE(c.first_seq, 0) FROM clients c WHERE c.name = audit_events.client)';

export function narrowed(spans: Span[], from: number, to = END): Span[] {
  return spans
    .map((span) => ({ ...span, from: Math.max(span.from, from), to: Math.min(span.to, to) }))
    .filter((span) => span.from < span.to);
}

export async function spansOf(sql: SettledLog, { from, to, after = 0 }: AuditFilter): Promise<Span[]> {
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
async function sparsestIndex(sql: SettledLog, pairs: [string, string][], before: number): Promise<string> {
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

/** Gives what follows `FROM audit_events` for any span. */
export type Clause = (span: Span, times: Pick<AuditFilter, 'from' | 'to'>) => [string, SqlValue[]];

/** Plans a filter once. */
export async function planFilter(sql: SettledLog, filter: Strand, before = END, reach?: Reach): Promise<Clause> {
  const pairs = equalities(filter);
  const { through } = filter;
  // Whoever has a strand through a client manages that one, and need not manage the other.
  const limited = reach?.whole === false && !through && reach;
  const index =
    (await sparsestIndex(sql, pairs, before)) || (limited ? indexedBy(sql, 'audit_events_client_seq_idx') : '');
  return ({ from, to, unordered }, times) => {
    const [conditions, parameters] = where(
      ['seq >= ? AND seq < ?', Math.max(from, filter.since ?? 0), Math.min(to, filter.before ?? END)],
      ...pairs.map(([column, value]) => [`${column} = ?`, value] as const),
      through && ["details LIKE ? ESCAPE '!'", containing(`"through":"${through}"`)],
      through && ["action <> 'secret.read' OR details LIKE ?", '%"via":%'],
      limited && whereClientReached(limited, 'client', 'name'),
      limited && [SINCE_CREATION],
      unordered && times.from && ['at >= ?', times.from],
      unordered && times.to && ['at < ?', times.to],
    );
    return [`${index} ${conditions}`, parameters];
  };
}

/** The parts of these spans in which a strand can have events, each small enough for one statement. */
export async function spansFor(sql: SettledLog, strand: Strand, spans: Span[]): Promise<Span[]> {
  if (!strand.through) return narrowed(spans, 0, strand.before);
  const { seq: head } = await readState(sql);
  return narrowed(spans, strand.since ?? 0, head + 1).flatMap((span) =>
    Array.from({ length: Math.ceil((span.to - span.from) / SEARCHED_AT_ONCE) }, (_, at) => {
      const from = span.from + at * SEARCHED_AT_ONCE;
      return { ...span, from, to: Math.min(span.to, from + SEARCHED_AT_ONCE) };
    }),
  );
}

/** A secret's own history takes in the reads that repeated fetches stand for. */
export async function findEvents(
  sql: SettledLog,
  strands: Strand[],
  spans: Span[],
  order: 'ASC' | 'DESC',
  limit: number,
  reach?: Reach,
): Promise<StoredEvent[]> {
  let page: StoredEvent[] = [];
  // A fetch that gave a secret under two names is still one event.
  function add(events: StoredEvent[]): void {
    const all = new Map([...events, ...page].map((event) => [event.seq, event]));
    page = [...all.values()].sort((left, right) => (left.seq - right.seq) * (order === 'ASC' ? 1 : -1)).slice(0, limit);
  }
  // Events past the last of a full page would not be on it.
  function openPartOf(span: Span): Span | undefined {
    const edge = page[limit - 1]?.seq;
    return (order === 'ASC' ? narrowed([span], 0, edge) : narrowed([span], edge ?? 0))[0];
  }

  for (const strand of strands) {
    const clause = await planFilter(sql, strand, spans.at(-1)?.to, reach);
    const own = await spansFor(sql, strand, spans);
    for (const whole of order === 'ASC' ? own : own.toReversed()) {
      const span = openPartOf(whole);
      if (!span) continue;
      const [rest, parameters] = clause(span, strand);
      add(await selectEvents(sql, `${rest} ORDER BY seq ${order} LIMIT ${limit}`, parameters));
      const within = openPartOf(span);
      if (within) add(await findRepeatedReads(sql, strand, clause, within, order, limit));
      await pace();
    }
  }
  return page;
}

/** For archived events, which no index covers. */
export function matchesStrand(event: StoredEvent, strand: Strand): boolean {
  const { from = 0, to = END, after = 0, since = 0, before = END, through } = strand;
  if (
    event.at < Number(from) ||
    event.at >= Number(to) ||
    event.seq < Math.max(after + 1, since) ||
    event.seq >= before
  )
    return false;
  if (!equalities(strand).every(([column, value]) => event[column as keyof StoredEvent] === value)) return false;
  const details = through ? detailsOf(event) : {};
  return details.through === through && (!through || event.action !== 'secret.read' || 'via' in details);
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
