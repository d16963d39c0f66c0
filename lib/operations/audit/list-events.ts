import type { AuditQuery, AuditRecord } from '@/lib/pure/schemas/audit';
import { toPage, type Page } from '@/lib/pure/schemas/common';
import { allow } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { SqlTime } from '@/lib/store/db/database';
import { indexedBy } from '@/lib/store/db/sql';
import type { Store } from '@/lib/store/store';
import { findEvents, narrowed, spansOf, toAuditRecord } from './event-query';

export async function listEvents(store: Store, caller: Caller, query: AuditQuery): Promise<Page<AuditRecord>> {
  await allow(store, caller, 'audit.view');
  const spans = narrowed(await spansOf(store.db.sql, query), 0, query.cursor);
  const events = await findEvents(store.db.sql, query, spans, 'DESC', query.limit + 1);
  return toPage(events.map(toAuditRecord), query.limit, (event) => String(event.seq));
}

export interface SecretRead {
  /** `<client>/<name>` */
  secret: string;
  reads: number;
  lastAt: string;
}

/** The secrets to change if this key has leaked, as far back as the log has not been archived. */
export async function listSecretsReadBy(store: Store, caller: Caller, { id }: { id: string }): Promise<SecretRead[]> {
  await allow(store, caller, 'audit.view', about.key({ id }));
  const { sql } = store.db;
  const rows = await sql.all<{ target: string; times: number; latest: SqlTime }>(
    `SELECT target, COUNT(*) AS times, MAX(at) AS latest FROM audit_events ${indexedBy(sql, 'audit_events_actor_seq_idx')}
     WHERE actor = ? AND action = 'secret.read' AND outcome = 'success' GROUP BY target ORDER BY target`,
    [`key:${id}`],
  );
  return rows.map(({ target, times, latest }) => ({
    secret: target.slice('secret:'.length),
    reads: times,
    lastAt: new Date(latest).toISOString(),
  }));
}
