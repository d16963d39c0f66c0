import { pace } from '@/lib/base/pace';
import { MINUTE } from '@/lib/base/time';
import type { AuditFilter } from '@/lib/pure/schemas/audit';
import type { SqlTime } from '@/lib/store/db/database';
import { countUpTo } from '@/lib/store/db/sql';
import { readLog, type SettledLog } from '@/lib/store/log/read-log';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { readState } from '@/lib/store/write';
import { narrowed, planFilter, spansFor, spansOf, type Clause } from './event-query';
import { strandsOf } from './event-strands';
import { END, readTimeline, type Span, type Strand } from './event-times';
import { findRepeatedReads } from './repeated-reads';

const BARS = 30;
/** Counting stops here, so that a chart costs the same however long the log is. */
const MOST_COUNTED = 500;

export interface EventBar {
  from: string;
  to: string;
  count: number;
  /** There are at least `count`. */
  capped: boolean;
}

/** Stored events and the reads that repeats stand for, up to `MOST_COUNTED` together. */
async function countIn(sql: SettledLog, strand: Strand, clause: Clause, span: Span): Promise<number> {
  const [rest, parameters] = clause(span, strand);
  const stored = await countUpTo(sql, MOST_COUNTED, `audit_events ${rest}`, parameters);
  return stored + (await findRepeatedReads(sql, strand, clause, span, 'ASC', MOST_COUNTED - stored)).length;
}

export async function chartEvents(store: Store, caller: Caller, filter: AuditFilter): Promise<EventBar[]> {
  await allow(store, caller, 'audit.view');
  const sql = await readLog(store);
  const spans = await spansOf(sql, filter);
  const [first] = await sql.all<{ at: SqlTime }>('SELECT at FROM audit_events WHERE seq >= ? ORDER BY seq LIMIT 1', [
    spans[0]?.from ?? END,
  ]);
  const head = await readState(sql);
  const end = Number(filter.to ?? Math.max(Date.now(), head.at) + 1);
  const start = Number(filter.from ?? Math.min(Number(first?.at ?? end), end - BARS * MINUTE));
  if (end - start < BARS) return [];

  const filtered = [filter.actor, filter.action, filter.target, filter.outcome].some(Boolean);
  const strands = await strandsOf(store, sql, filter);
  const clauses = await Promise.all(
    strands.map(async (strand) => ({ strand, clause: await planFilter(sql, strand, spans.at(-1)?.to) })),
  );
  const timeline = await readTimeline(sql);
  const edge = (index: number): Date => new Date(start + Math.round(((end - start) * index) / BARS));
  const bars: EventBar[] = [];
  for (let index = 0; index < BARS; index++) {
    const from = edge(index);
    const to = edge(index + 1);
    const bar = { from: from.toISOString(), to: to.toISOString(), count: 0, capped: false };
    const within = narrowed(await timeline(from, to), (filter.after ?? 0) + 1, head.seq + 1);
    for (const { strand, clause } of clauses)
      for (const span of await spansFor(sql, strand, within)) {
        // `seq` has no gaps, so without a filter there is nothing to count.
        if (!filtered && !span.unordered) bar.count += span.to - span.from;
        else if (!bar.capped) {
          const count = await countIn(sql, { ...strand, from, to }, clause, span);
          bar.capped = count === MOST_COUNTED;
          bar.count += count;
          await pace();
        }
      }
    bars.push(bar);
  }
  return bars;
}
