import { pace } from '@/lib/base/pace';
import { csvLine } from '@/lib/pure/formats/csv-line';
import type { AuditFilter } from '@/lib/pure/schemas/audit';
import type { StoredEvent } from '@/lib/store/chain/event';
import { fileCounted } from '@/lib/store/log/file-tallies';
import { readLog } from '@/lib/store/log/read-log';
import { EVENT_BATCH, walkArchives, walkEvents } from '@/lib/store/log/walk-events';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { findEvents, matchesStrand, narrowed, spansOf, toAuditRecord } from './event-query';
import { formerTargetOf, strandsOf } from './event-strands';
import { createRepeater, withNames } from './repeated-reads';

type Format = 'csv' | 'jsonl';

const COLUMNS = [
  'seq',
  'at',
  'actor',
  'actorName',
  'action',
  'target',
  'targetName',
  'outcome',
  'ip',
  'details',
] as const;

async function* liveEvents(store: Store, filter: AuditFilter, lastSeq: number): AsyncGenerator<StoredEvent[]> {
  const sql = await readLog(store);
  const spans = await spansOf(sql, filter);
  const strands = await strandsOf(store, sql, filter);
  for (let from = 0; ; await pace()) {
    const events = await findEvents(sql, strands, narrowed(spans, from, lastSeq + 1), 'ASC', EVENT_BATCH);
    const last = events.at(-1);
    if (!last) return;
    yield await withNames(sql, events);
    from = last.seq + 1;
  }
}

async function* allEvents(store: Store, filter: AuditFilter, lastSeq: number): AsyncGenerator<StoredEvent[]> {
  const archived: StoredEvent[] = [];
  if (filter.target?.startsWith('secret:'))
    for await (const batch of walkArchives(store)) archived.push(...batch.filter(formerTargetOf));
  const pickers = (await strandsOf(store, await readLog(store), filter, { archived })).map((strand) => {
    const repeated = createRepeater(strand);
    return (event: StoredEvent): StoredEvent[] => [repeated(event)].filter((one) => matchesStrand(one, strand));
  });
  for await (const batch of walkEvents(store, lastSeq))
    yield batch.flatMap((event) => pickers.flatMap((pick) => pick(event)).slice(0, 1));
}

function lineOf(event: StoredEvent, format: Format): string {
  const record = toAuditRecord(event);
  return format === 'jsonl'
    ? `${JSON.stringify(record)}\n`
    : csvLine(COLUMNS.map((column) => (column === 'details' ? event.details : record[column])));
}

async function* render(batches: AsyncIterable<StoredEvent[]>, format: Format): AsyncGenerator<Uint8Array> {
  if (format === 'csv') yield Buffer.from(`${COLUMNS.join(',')}\r\n`);
  for await (const batch of batches) {
    const text = batch.map((event) => lineOf(event, format)).join('');
    if (text) yield Buffer.from(text);
  }
}

export interface EventFile {
  fileName: string;
  contentType: string;
  /** Oldest first. It is read from the database as it is consumed. */
  content: AsyncGenerator<Uint8Array>;
}

/** The export is on record before its first line leaves. With `archived` it reads the archives too. */
export async function exportEvents(
  store: Store,
  caller: Caller,
  { format, archived, ...filter }: AuditFilter & { format: Format; archived?: boolean },
): Promise<EventFile> {
  await allow(store, caller, 'audit.export');
  await fileCounted(store);
  const lastSeq = await write(store, (tx) => {
    tx.record(caller, {
      action: 'audit.export',
      details: { format, archived, ...filter, from: filter.from?.toISOString(), to: filter.to?.toISOString() },
    });
    return tx.head.seq;
  });
  return {
    fileName: `keyward-audit.${format}`,
    contentType: format === 'csv' ? 'text/csv; charset=utf-8' : 'application/x-ndjson',
    content: render((archived ? allEvents : liveEvents)(store, filter, lastSeq), format),
  };
}
