import { ago, DAY, dayOf } from '@/lib/base/time';
import { toPage, type Page, type Paging } from '@/lib/pure/schemas/common';
import type { DebugRecord } from '@/lib/pure/schemas/keys';
import type { KeyDebugRecord } from '@/lib/store/db/database';
import type { Caller } from '@/lib/store/rights/caller';
import { reachOf } from '@/lib/store/rights/reach';
import { keepReached } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';
import { allowOnKey } from './allow-on-key';
import { findKey, type KeyRow } from './key-record';

export interface DayOfUse {
  day: string;
  accepted: number;
  refused: number;
}

/** The counts in memory are stored first, so that they show. */
export async function allowOnActivity(store: Store, caller: Caller, id: string): Promise<KeyRow> {
  await allowOnKey(store, caller, 'key.view', id);
  await store.traffic.flush();
  await store.tokens.flush();
  return findKey(store.db.orm, id);
}

/** In UTC, oldest first. */
export const lastThirtyDays = (): string[] => Array.from({ length: 30 }, (_, index) => dayOf(ago((29 - index) * DAY)));

export async function getKeyUsage(store: Store, caller: Caller, { id }: { id: string }): Promise<DayOfUse[]> {
  await allowOnActivity(store, caller, id);
  const days = lastThirtyDays();
  const rows = await store.db.orm.keyUsage.findMany({ where: { keyId: id, day: { in: days } } });
  return days.map((day) => {
    const { accepted = 0, refused = 0 } = rows.find((row) => row.day === day) ?? {};
    return { day, accepted, refused };
  });
}

/** A key's request can name a client or project that the caller may not know of. */
async function withoutOtherClients(store: Store, caller: Caller, records: DebugRecord[]): Promise<DebugRecord[]> {
  const clientOf = ({ route }: DebugRecord): string | undefined =>
    /\/(?:clients|projects|secret|secret\/(?:data|metadata))\/(?!data\/|metadata\b)([^/]+)/
      .exec(route)?.[1]
      ?.toLowerCase();
  const shown = new Set(await keepReached(store, await reachOf(store, caller, 'client.view'), records, clientOf));
  return records.map((record) =>
    shown.has(record) || !clientOf(record) ? record : { ...record, route: 'Not shown', detail: null },
  );
}

/** A provider's error passes through the gateway as an answer. */
function decisionOf({ reason, status }: Pick<KeyDebugRecord, 'reason' | 'status'>): DebugRecord['decision'] {
  if (status >= 500 || (status >= 400 && !reason)) return 'failed';
  return reason ? 'refused' : 'accepted';
}

export async function listDebugRecords(
  store: Store,
  caller: Caller,
  { id, cursor, limit }: { id: string } & Paging,
): Promise<Page<DebugRecord>> {
  await allowOnActivity(store, caller, id);
  const rows = await store.db.orm.keyDebugRecord.findMany({
    where: { keyId: id, id: { lt: cursor } },
    omit: { keyId: true },
    orderBy: { id: 'desc' },
    take: limit + 1,
  });
  const records = rows.map((row): DebugRecord => ({
    ...row,
    at: row.at.toISOString(),
    decision: decisionOf(row),
  }));
  return toPage(await withoutOtherClients(store, caller, records), limit, (record) => record.id);
}
