// A repeated fetch is stored as one event. What it stands for is put back here, from the fetch that it repeats.
import { pace } from '@/lib/base/pace';
import type { AuditFilter } from '@/lib/pure/schemas/audit';
import { detailsOf, type StoredEvent } from '@/lib/store/chain/event';
import { repeatId, repeatOf } from '@/lib/store/chain/repeats';
import { selectEvents } from '@/lib/store/chain/select-events';
import { countedIn } from '@/lib/store/chain/tallies';
import type { SqlValue } from '@/lib/store/db/database';
import { indexedBy, placeholders } from '@/lib/store/db/sql';
import type { SettledLog } from '@/lib/store/log/read-log';
import { END, type Span, type Strand } from './event-times';

const SLICE = 250;

/** The client whose repeats a filter takes in, if it asks for the reads of one secret. */
function homeOfHistory({ target, action = 'secret.read', outcome = 'success' }: AuditFilter): string | undefined {
  return action === 'secret.read' && outcome === 'success' ? /^secret:([^/]+)\//.exec(target ?? '')?.[1] : undefined;
}

/** The earlier read, as of the repeat. */
function readAgain(read: StoredEvent, repeat: StoredEvent): StoredEvent {
  const { seq, at, actor, actorName, ip, hmac } = repeat;
  const details = JSON.stringify({ ...detailsOf(read), ...countedIn(repeat) });
  return { ...read, seq, at, actor, actorName, ip, hmac, details };
}

/** A repeat has the names of the fetch that it repeats. */
function named(repeat: StoredEvent, names: unknown): StoredEvent {
  const { format, ...rest } = detailsOf(repeat);
  return { ...repeat, details: JSON.stringify({ format, names, ...rest }) };
}

async function eventsAt(
  sql: SettledLog,
  numbers: number[],
  rest = 'WHERE 1 = 1',
  given: SqlValue[] = [],
): Promise<Map<number, StoredEvent>> {
  const unique = [...new Set(numbers)];
  if (unique.length === 0) return new Map();
  const events = await selectEvents(sql, `${rest} AND seq IN (${placeholders(unique.length)})`, [...given, ...unique]);
  return new Map(events.map((event) => [event.seq, event]));
}

export async function withNames(sql: SettledLog, events: StoredEvent[]): Promise<StoredEvent[]> {
  const repeats = events.map(repeatOf);
  const fetches = await eventsAt(
    sql,
    repeats.flatMap((repeat) => repeat?.repeats ?? []),
  );
  return events.map((event, at) => {
    const fetch = fetches.get(repeats[at]?.repeats ?? 0);
    return fetch ? named(event, detailsOf(fetch).names) : event;
  });
}

/** A repeat, with the secret's read among its newer versions and in the fetch that it repeats. */
type Row = { id: string } & Record<'newerUpTo' | 'newer' | 'earlier', number | null>;

const seqOf = ({ id }: Row): number => Number(id.slice(-16));

/** 0 if it did not give the secret, or has a read of its own for it. */
function readRepeatedBy(row: Row): number {
  if (row.newer === null) return row.earlier ?? 0;
  return row.newerUpTo === seqOf(row) ? 0 : row.newer;
}

/**
 * The reads of a secret that the repeats within a span stand for. `clause` follows `FROM audit_events` and gives the
 * stored events of that secret which the caller asked for and may see. Only those are repeated.
 */
export async function findRepeatedReads(
  sql: SettledLog,
  filter: Strand,
  clause: (span: Span, times: AuditFilter) => [string, SqlValue[]],
  span: Span,
  order: 'ASC' | 'DESC',
  limit: number,
): Promise<StoredEvent[]> {
  const home = homeOfHistory(filter);
  if (home === undefined) return [];
  const [rest, parameters] = clause({ from: 0, to: END }, {});
  // Repeats are also listed under the client that was fetched, and no index finds the first read through that.
  const { through, since = 0 } = filter;
  const oldest = through ? since : (await selectEvents(sql, `${rest} ORDER BY seq LIMIT 1`, parameters))[0]?.seq;
  const found: StoredEvent[] = [];
  const { target = '' } = filter;
  const readBetween = (first: string, end: string): string =>
    `(SELECT MIN(seq) FROM audit_events ${indexedBy(sql, 'audit_events_target_seq_idx')}
      WHERE target = ? AND seq >= r.${first} AND seq < r.${end})`;
  let from = Math.max(span.from, oldest ?? END);
  for (let { to } = span; from < to && found.length < limit; await pace()) {
    const rows = await sql.all<Row>(
      `SELECT r.id, r.newer_up_to AS "newerUpTo", ${readBetween('first_newer', 'newer_up_to')} AS newer,
         ${readBetween('first_read', 'repeats')} AS earlier
       FROM audit_repeats r WHERE r.id >= ? AND r.id < ? ORDER BY r.id ${order} LIMIT ${SLICE}`,
      [target, target, repeatId(through ?? home, from), repeatId(through ?? home, to)],
    );
    const reads = await eventsAt(sql, rows.map(readRepeatedBy), rest, parameters);
    const wanted = rows.filter((row) => reads.has(readRepeatedBy(row)));
    const repeats = await eventsAt(sql, wanted.map(seqOf));
    for (const row of wanted) {
      const read = reads.get(readRepeatedBy(row));
      const repeat = repeats.get(seqOf(row));
      const inTime = repeat && repeat.at >= Number(filter.from ?? 0) && repeat.at < Number(filter.to ?? END);
      if (read && inTime) found.push(readAgain(read, repeat));
    }
    const last = rows[SLICE - 1];
    if (!last) break;
    if (order === 'ASC') from = seqOf(last) + 1;
    else to = seqOf(last);
  }
  return found.slice(0, limit);
}

/** The same for a walk through the whole log, which has no index. Give it every event in order. */
export function createRepeater(filter: AuditFilter): (event: StoredEvent) => StoredEvent {
  const isHistory = homeOfHistory(filter) !== undefined;
  const latest = new Map<string, { seq: number; names?: unknown; read?: StoredEvent }>();
  let read: StoredEvent | undefined;
  return (event) => {
    const { seq, action, actor, client, target, outcome } = event;
    if (action === 'secret.read' && target === filter.target && detailsOf(event).via === 'export') read = event;
    if (action !== 'secret.export' || outcome !== 'success') return event;
    const repeat = repeatOf(event);
    const whose = `${actor}/${client}`;
    const own = read;
    read = undefined;
    if (!repeat) latest.set(whose, isHistory ? { seq, read: own } : { seq, names: detailsOf(event).names });
    const fetch = latest.get(whose);
    if (!repeat || fetch?.seq !== repeat.repeats) return event;
    // The newer versions of a repeat take in those of the ones before it.
    if (own && isHistory) fetch.read = own;
    return fetch.read && !own ? readAgain(fetch.read, event) : named(event, fetch.names);
  };
}
