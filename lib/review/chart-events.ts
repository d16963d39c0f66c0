import { MINUTE } from '@/lib/base/time';
import type { SqlTime } from '@/lib/db/database';
import { countUpTo } from '@/lib/db/sql';
import type { AuditFilter } from '@/lib/schemas/audit';
import { allow } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import type { Store } from '@/lib/store/store';
import { readState } from '@/lib/store/write';
import { firstSeqAt, planFilter, spanOf } from './event-query';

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

export async function chartEvents(store: Store, caller: Caller, filter: AuditFilter): Promise<EventBar[]> {
  await allow(store, caller, 'audit.view');
  const { sql } = store.db;
  const span = await spanOf(sql, filter);
  const [first] = await sql.all<{ at: SqlTime }>('SELECT at FROM audit_events WHERE seq >= ? ORDER BY seq LIMIT 1', [
    span.from,
  ]);
  const head = await readState(sql);
  const end = Number(filter.to ?? Math.max(Date.now(), head.at) + 1);
  const start = Number(filter.from ?? Math.min(Number(first?.at ?? end), end - BARS * MINUTE));
  if (end - start < BARS) return [];

  const filtered = [filter.actor, filter.action, filter.target, filter.outcome].some(Boolean);
  const clause = await planFilter(sql, filter, span.to);
  const edge = (index: number): Date => new Date(start + Math.round(((end - start) * index) / BARS));
  const seqAt = async (index: number): Promise<number> =>
    Math.min(Math.max(await firstSeqAt(sql, edge(index)), span.from), head.seq + 1);
  const bars: EventBar[] = [];
  for (let index = 0, from = await seqAt(0); index < BARS; index++) {
    const to = await seqAt(index + 1);
    // `seq` has no gaps, so without a filter there is nothing to count.
    let count = to - from;
    if (filtered && count > 0) {
      const [rest, parameters] = clause({ from, to });
      count = await countUpTo(sql, MOST_COUNTED, `audit_events ${rest}`, parameters);
    }
    bars.push({
      from: edge(index).toISOString(),
      to: edge(index + 1).toISOString(),
      count,
      capped: filtered && count === MOST_COUNTED,
    });
    from = to;
  }
  return bars;
}
