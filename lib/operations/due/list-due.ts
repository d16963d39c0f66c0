import type { z } from 'zod';
import { DAY, fromNow } from '@/lib/base/time';
import { dueOf, type DueColumns } from '@/lib/operations/secrets/versions';
import { isSoonDue } from '@/lib/pure/due';
import { toPage } from '@/lib/pure/schemas/common';
import { LIMITS } from '@/lib/pure/schemas/limits';
import { dueQuery, type DueList } from '@/lib/pure/schemas/secrets';
import { where } from '@/lib/store/db/sql';
import { allowListing } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { keepReached, whereReached } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';

/** The secrets that are overdue or due within `days`, which may be infinite, in the clients that the caller sees. */
export async function listDue(
  store: Store,
  caller: Caller,
  { days, limit, cursor }: z.output<typeof dueQuery>,
): Promise<DueList> {
  const reach = await allowListing(store, caller);
  const [time, id = ''] = cursor?.split('.') ?? [];
  const after = new Date(Number(time));
  const [conditions, parameters] = where(
    ['s.due_at IS NOT NULL AND s.deleted_at IS NULL'],
    days !== Infinity && ['s.due_at < ?', fromNow((days ?? LIMITS.dueSoonDays) * DAY)],
    cursor && ['s.due_at >= ? AND (s.due_at > ? OR s.id > ?)', after, after, id],
    whereReached(reach),
  );
  const rows = await store.db.sql.all<DueColumns & { id: string; client: string; name: string }>(
    `SELECT s.id, c.name AS client, s.name, s.due_at AS "dueAt", s.due_reason AS "dueReason",
       s.change_every_days AS "changeEveryDays" FROM secrets s JOIN clients c ON c.id = s.client_id
     ${conditions} ORDER BY s.due_at, s.id LIMIT ${limit + 1}`,
    parameters,
  );
  const page = toPage(rows, limit, (row) => `${Number(row.dueAt)}.${row.id}`);
  const items = page.items.flatMap(({ client, name, ...row }) => {
    const { due } = dueOf(row);
    return due && (days !== undefined || isSoonDue(due)) ? { client, name, ...due } : [];
  });
  const reached = await keepReached(store, reach, items, ({ client }) => client);
  return { items: reached, more: page.nextCursor !== null, nextCursor: page.nextCursor };
}
