// A fetch that gives a key the same versions as its last one is a single event, which points at the reads of that one.
import { chunks } from '@/lib/base/async';
import type { Sql } from '@/lib/store/db/database';
import { among, insertRows, where } from '@/lib/store/db/sql';
import { detailsOf, type StoredEvent } from './event';

/** Among the details of its `secret.export` event. */
export interface Repeat {
  /** The `secret.export` event of the fetch that it repeats. */
  repeats: number;
  /** The reads of that fetch are the events from this one up to `repeats`. */
  firstRead: number;
  /** The included clients from which it got a value. */
  includes?: string[];
}

export function repeatOf(event: StoredEvent): Repeat | undefined {
  if (event.action !== 'secret.export') return undefined;
  const { repeats, firstRead, includes } = detailsOf(event);
  if (typeof repeats !== 'number' || typeof firstRead !== 'number') return undefined;
  return { repeats, firstRead, includes: Array.isArray(includes) ? includes.map(String) : [] };
}

/** Ids sort by client, and then as their events do. */
export const repeatId = (client: string | null, seq: number): string => `${client}/${String(seq).padStart(16, '0')}`;

function rowsOf(events: StoredEvent[]): [id: string, firstRead: number, repeats: number][] {
  return events.flatMap((event) => {
    const repeat = repeatOf(event);
    if (!repeat) return [];
    const homes = new Set([event.client, ...(repeat.includes ?? [])]);
    return [...homes].map((home) => [repeatId(home, event.seq), repeat.firstRead, repeat.repeats] as const);
  }) as [string, number, number][];
}

/** Lists each repeat under every client from which it got a value, so that a secret's history can find it. */
export function indexRepeats(sql: Sql, events: StoredEvent[]): Promise<void> {
  return insertRows(sql, 'audit_repeats', ['id', 'first_read', 'repeats'], rowsOf(events));
}

/** For events that go into an archive. */
export async function forgetRepeats(sql: Sql, events: StoredEvent[]): Promise<void> {
  const ids = rowsOf(events).map(([id]) => id);
  for (const some of chunks(ids, 500)) {
    const [conditions, parameters] = where(among('id', some));
    await sql.run(`DELETE FROM audit_repeats ${conditions}`, parameters);
  }
}
