import { pace } from '@/lib/base/pace';
import type { AuditLine, AuditQuery } from '@/lib/pure/schemas/audit';
import type { Page } from '@/lib/pure/schemas/common';
import { detailsOf, type StoredEvent } from '@/lib/store/chain/event';
import { repeatOf } from '@/lib/store/chain/repeats';
import { countedIn } from '@/lib/store/chain/tallies';
import { fileCounted } from '@/lib/store/log/file-tallies';
import { readLog } from '@/lib/store/log/read-log';
import { allowSomewhere } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { findEvents, narrowed, spansOf } from './event-query';
import { strandsOf } from './event-strands';
import { listEvents, toShownRecords } from './list-events';

const SLICE = 500;
/** A page ends after this many events, however few lines they make. */
const MOST_FOLDED = 10_000;

interface Line extends Pick<AuditLine, 'reads' | 'run'> {
  event: StoredEvent;
}

/** Takes events newest first. Returns the line that an event starts, or nothing if it belongs to an earlier one. */
function createFolder(): (event: StoredEvent) => Line | undefined {
  const runs = new Map<string, NonNullable<Line['run']>>();
  let fetch: { line: Line; next: number } | undefined;
  return (event) => {
    const repeat = repeatOf(event);
    if (repeat && repeat.newerUpTo !== event.seq) {
      // A key that turns up at a new address is news, and so is another job of a trust.
      const which = `${repeat.newerUpTo ?? repeat.repeats}/${event.ip}/${event.actorName}`;
      const { count = 1, since = new Date(event.at).toISOString() } = countedIn(event);
      const run = runs.get(which) ?? { count: 0, since };
      const known = runs.has(which);
      runs.set(which, Object.assign(run, { count: run.count + count, since }));
      return known ? undefined : { event, run };
    }
    const isRead = event.action === 'secret.read' && detailsOf(event).via === 'export';
    const first = fetch?.line.event;
    // A manager does not see every read of an included secret, so the reads of their client's fetch may have gaps.
    const follows = fetch?.next === event.seq || (first?.action === 'secret.export' && first.client === event.client);
    if (isRead && fetch && follows && first?.actor === event.actor && first.at === event.at) {
      fetch.line.reads = (fetch.line.reads ?? 0) + 1;
      fetch.next = event.seq - 1;
      return undefined;
    }
    const line = { event, reads: isRead ? 1 : undefined };
    const isFetch = isRead || (event.action === 'secret.export' && event.outcome === 'success');
    fetch = isFetch ? { line, next: event.seq - 1 } : undefined;
    return line;
  };
}

async function listFolded(store: Store, caller: Caller, query: AuditQuery): Promise<Page<AuditLine>> {
  const reach = await allowSomewhere(store, caller, 'audit.view');
  await fileCounted(store);
  const sql = await readLog(store);
  const spans = await spansOf(sql, query);
  const strands = await strandsOf(store, sql, query, { reach });
  const fold = createFolder();
  const lines: Line[] = [];
  let cursor = query.cursor;
  let seen = 0;
  let more = true;
  for (let size = query.limit + 1, full = false; more && !full && seen < MOST_FOLDED; size = SLICE, await pace()) {
    const events = await findEvents(sql, strands, narrowed(spans, 0, cursor), 'DESC', size, reach);
    for (const event of events) {
      const line = fold(event);
      if ((full = Boolean(line) && lines.length === query.limit)) break;
      if (line) lines.push(line);
      [cursor, seen] = [event.seq, seen + 1];
    }
    more = full || events.length === size;
  }
  const folded = new Map(lines.map(({ event, ...counts }) => [event.seq, counts]));
  const records = await toShownRecords(
    store,
    sql,
    reach,
    lines.map(({ event }) => event),
    strands,
  );
  return {
    items: records.map((record) => ({ ...record, ...folded.get(record.seq) })),
    nextCursor: more ? String(cursor) : null,
  };
}

/** For pages: a fetch is one line, and so are its repeats. Nothing is folded with `all`, or in a secret's own history. */
export async function listLines(
  store: Store,
  caller: Caller,
  { all, ...query }: AuditQuery & { all?: boolean },
): Promise<Page<AuditLine>> {
  const page = await (all || query.target?.startsWith('secret:') ? listEvents : listFolded)(store, caller, query);
  return { ...page, items: page.items.map((line) => ({ ...line, wording: store.actions.get(line.action)?.wording })) };
}
