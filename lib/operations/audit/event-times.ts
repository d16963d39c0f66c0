import type { AuditFilter } from '@/lib/pure/schemas/audit';
import type { SqlTime } from '@/lib/store/db/database';
import type { SettledLog } from '@/lib/store/log/read-log';

/** The events with `from <= seq < to`. */
export interface Span {
  from: number;
  to: number;
  /** Their times are in no order, so each must be compared. */
  unordered?: true;
}

/** One part of a history: a filter, and what narrows it further. */
export interface Strand extends AuditFilter {
  /** Only events with `since <= seq < before`. Unlike `after`, these also bar the reads that a later fetch repeats. */
  since?: number;
  before?: number;
  /** Only reads through this client which have no event of their own there. */
  through?: string;
}

export const END = Number.MAX_SAFE_INTEGER;
const MOST_RUNS = 20;

/** Turns a range of times into ranges of `seq`, which ends each index. They come oldest first. */
export type Timeline = (from?: Date, to?: Date) => Promise<Span[]>;

async function firstSeqByIndex(sql: SettledLog, time: Date): Promise<number> {
  const [earliest] = await sql.all<{ seq: number | null }>(
    'SELECT MIN(seq) AS seq FROM audit_events WHERE at = (SELECT MIN(at) FROM audit_events WHERE at >= ?)',
    [time],
  );
  return earliest?.seq ?? END;
}

/** The index on time mixes the runs, so within one this bisects. */
async function firstSeqInRun(timeFrom: (seq: number) => Promise<number>, run: Span, time: Date): Promise<number> {
  let { from, to } = run;
  while (from < to) {
    const middle = Math.floor((from + to) / 2);
    if ((await timeFrom(middle)) < time.getTime()) from = middle + 1;
    else to = middle;
  }
  return from;
}

function remembering<T>(find: (key: number) => Promise<T>): (key: number) => Promise<T> {
  const found = new Map<number, Promise<T>>();
  return (key) => found.get(key) ?? (found.set(key, find(key)).get(key) as Promise<T>);
}

/** Times rise with `seq`, except at an `audit.clock` event. Those divide the log into runs, and usually there is one. */
export async function readTimeline(sql: SettledLog): Promise<Timeline> {
  const marks = await sql.all<{ seq: number }>(
    `SELECT seq FROM audit_events WHERE action = 'audit.clock' ORDER BY seq DESC LIMIT ${MOST_RUNS}`,
  );
  if (marks.length === 0) {
    const seqAt = remembering((time) => firstSeqByIndex(sql, new Date(time)));
    return async (from, to) => [{ from: from ? await seqAt(Number(from)) : 0, to: to ? await seqAt(Number(to)) : END }];
  }

  const [newest] = await sql.all<{ seq: number }>('SELECT MAX(seq) AS seq FROM audit_events');
  const edges = [0, ...marks.map(({ seq }) => seq).reverse(), (newest?.seq ?? 0) + 1];
  const runs = edges.slice(1).map((to, index) => ({ from: edges[index] ?? 0, to }));
  const timeFrom = remembering(async (seq) => {
    const rest = 'WHERE seq >= ? ORDER BY seq LIMIT 1';
    const [event] = await sql.all<{ at: SqlTime }>(`SELECT at FROM audit_events ${rest}`, [seq]);
    return Number(event?.at ?? Infinity);
  });
  return async (from, to) => {
    const spans: Span[] = [];
    for (const run of runs) {
      const seqAt = (time: Date): Promise<number> => firstSeqInRun(timeFrom, run, time);
      if (run.from === 0 && marks.length === MOST_RUNS) spans.push({ ...run, unordered: true });
      else spans.push({ from: from ? await seqAt(from) : run.from, to: to ? await seqAt(to) : run.to });
    }
    return spans;
  };
}

/** Where the events since a time begin, going by the clock as it is now. */
export async function firstSeqSince(sql: SettledLog, time: Date): Promise<number> {
  return (await (await readTimeline(sql))(time)).at(-1)?.from ?? END;
}
