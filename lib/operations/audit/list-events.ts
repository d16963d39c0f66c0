import type { AuditQuery, AuditRecord } from '@/lib/pure/schemas/audit';
import { toPage, type Page } from '@/lib/pure/schemas/common';
import type { StoredEvent } from '@/lib/store/chain/event';
import { fileCounted } from '@/lib/store/log/file-tallies';
import { readLog, type SettledLog } from '@/lib/store/log/read-log';
import { allowSomewhere } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Reach } from '@/lib/store/rights/reach';
import { keepReached } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';
import { findEvents, narrowed, spansOf, toAuditRecord } from './event-query';
import { strandsOf } from './event-strands';
import type { Strand } from './event-times';
import { withNames } from './repeated-reads';

/** A key's refused request can name any client. */
function withoutRoute(record: AuditRecord): AuditRecord {
  return {
    ...record,
    details: Object.fromEntries(Object.entries(record.details).filter(([name]) => name !== 'route')),
  };
}

/** What the caller may see of these events. */
export async function toShownRecords(
  store: Store,
  sql: SettledLog,
  reach: Reach,
  events: StoredEvent[],
  strands: Strand[],
): Promise<AuditRecord[]> {
  const through = strands.find((strand) => strand.through)?.through;
  const reached = await keepReached(store, reach, events, ({ client }) => through ?? client);
  const records = (await withNames(sql, reached)).map(toAuditRecord);
  return reach.whole ? records : records.map(withoutRoute);
}

/** A member gets the histories of the clients that they manage. */
export async function listEvents(store: Store, caller: Caller, query: AuditQuery): Promise<Page<AuditRecord>> {
  const reach = await allowSomewhere(store, caller, 'audit.view');
  await fileCounted(store);
  const sql = await readLog(store);
  const spans = narrowed(await spansOf(sql, query), 0, query.cursor);
  const strands = await strandsOf(store, sql, query, { reach });
  const events = await findEvents(sql, strands, spans, 'DESC', query.limit + 1, reach);
  const page = toPage(events, query.limit, (event) => String(event.seq));
  return { ...page, items: await toShownRecords(store, sql, reach, page.items, strands) };
}
