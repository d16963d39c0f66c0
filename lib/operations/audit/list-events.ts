import { allowOnKey } from '@/lib/operations/keys/allow-on-key';
import type { AuditQuery, AuditRecord } from '@/lib/pure/schemas/audit';
import { toPage, type Page } from '@/lib/pure/schemas/common';
import { allowSomewhere } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import type { SqlTime } from '@/lib/store/db/database';
import { indexedBy, where } from '@/lib/store/db/sql';
import type { Store } from '@/lib/store/store';
import { keepReached } from '@/lib/store/within-reach';
import { findEvents, narrowed, SINCE_CREATION, spansOf, toAuditRecord } from './event-query';

/** A key's refused request can name any client. */
function withoutRoute(record: AuditRecord): AuditRecord {
  return {
    ...record,
    details: Object.fromEntries(Object.entries(record.details).filter(([name]) => name !== 'route')),
  };
}

/** A member gets the histories of the clients that they manage. */
export async function listEvents(store: Store, caller: Caller, query: AuditQuery): Promise<Page<AuditRecord>> {
  const reach = await allowSomewhere(store, caller, 'audit.view');
  const spans = narrowed(await spansOf(store.db.sql, query), 0, query.cursor);
  const events = await findEvents(store.db.sql, query, spans, 'DESC', query.limit + 1, reach);
  const page = toPage(events, query.limit, (event) => String(event.seq));
  const records = (await keepReached(store, reach, page.items, ({ client }) => client)).map(toAuditRecord);
  return { ...page, items: reach.whole ? records : records.map(withoutRoute) };
}

export interface SecretRead {
  /** `<client>/<name>` */
  secret: string;
  reads: number;
  lastAt: string;
}

/** The secrets to change if this key has leaked, as far back as the log has not been archived. */
export async function listSecretsReadBy(store: Store, caller: Caller, { id }: { id: string }): Promise<SecretRead[]> {
  const reach = await allowOnKey(store, caller, 'audit.view', id);
  const { sql } = store.db;
  const [conditions, parameters] = where(
    ["actor = ? AND action = 'secret.read' AND outcome = 'success'", `key:${id}`],
    !reach.whole && [SINCE_CREATION],
  );
  const rows = await sql.all<{ target: string; times: number; latest: SqlTime }>(
    `SELECT target, COUNT(*) AS times, MAX(at) AS latest FROM audit_events ${indexedBy(sql, 'audit_events_actor_seq_idx')}
     ${conditions} GROUP BY target ORDER BY target`,
    parameters,
  );
  const reads = rows.map(({ target, times, latest }) => ({
    secret: target.slice('secret:'.length),
    reads: times,
    lastAt: new Date(latest).toISOString(),
  }));
  return keepReached(store, reach, reads, ({ secret }) => secret.split('/')[0]);
}
