// A fetch that gives a key versions which it has had that day does not record their reads again, but points at them.
import { chunks } from '@/lib/base/async';
import type { Sql, SqlValue } from '@/lib/store/db/database';
import { among, insertRows, where } from '@/lib/store/db/sql';
import { detailsOf, type StoredEvent } from './event';

/** Among the details of its `secret.export` event. */
export interface Repeat {
  /** The `secret.export` event of the fetch that it repeats. */
  repeats: number;
  /** The reads of that fetch are the events from this one up to `repeats`. */
  firstRead: number;
  /** If some of its versions are newer than that fetch, their reads are the events from this one up to `newerUpTo`. */
  firstNewer?: number;
  /** The `secret.export` event that recorded those, which may be this one. */
  newerUpTo?: number;
  /** The included clients from which it got a value. */
  includes?: string[];
}

export function repeatOf(event: StoredEvent): Repeat | undefined {
  if (event.action !== 'secret.export') return undefined;
  const { repeats, firstRead, firstNewer, newerUpTo, includes } = detailsOf(event);
  if (typeof repeats !== 'number' || typeof firstRead !== 'number') return undefined;
  const newer = typeof firstNewer === 'number' && typeof newerUpTo === 'number' && { firstNewer, newerUpTo };
  return { repeats, firstRead, ...newer, includes: Array.isArray(includes) ? includes.map(String) : [] };
}

/** Ids sort by client, and then as their events do. */
export const repeatId = (client: string | null, seq: number): string => `${client}/${String(seq).padStart(16, '0')}`;

function rowsOf(events: StoredEvent[]): SqlValue[][] {
  return events.flatMap((event) => {
    const repeat = repeatOf(event);
    if (!repeat) return [];
    const { firstRead, repeats, firstNewer = null, newerUpTo = null, includes = [] } = repeat;
    const homes = [...new Set([event.client, ...includes])];
    return homes.map((home) => [repeatId(home, event.seq), firstRead, repeats, firstNewer, newerUpTo]);
  });
}

/** Lists each repeat under every client from which it got a value, so that a secret's history can find it. */
export function indexRepeats(sql: Sql, events: StoredEvent[]): Promise<void> {
  return insertRows(
    sql,
    'audit_repeats',
    ['id', 'first_read', 'repeats', 'first_newer', 'newer_up_to'],
    rowsOf(events),
  );
}

/** For events that go into an archive. */
export async function forgetRepeats(sql: Sql, events: StoredEvent[]): Promise<void> {
  const ids = rowsOf(events).map(([id = '']) => id);
  for (const some of chunks(ids, 500)) {
    const [conditions, parameters] = where(among('id', some));
    await sql.run(`DELETE FROM audit_repeats ${conditions}`, parameters);
  }
}
