import { oneAtATime } from '@/lib/base/async';
import type { Log } from '@/lib/base/log';
import { forRecord } from '@/lib/base/text';
import { DAY, dayOf, SECOND } from '@/lib/base/time';
import { newId } from '@/lib/pure/crypto/id';
import type { KeyDebugRecord } from '@/lib/store/db/database';
import { addCounts, placeholders } from '@/lib/store/db/sql';
import { warningOnce } from '@/lib/store/db/warn-once';
import type { Transaction } from '@/lib/store/transaction';
import { createCounts } from './counts';

const KEPT_DEBUG_RECORDS = 1000;
/** Each key in use costs a page write, so the more there are, the longer their counts wait. */
const WAIT = { eachKey: 30, longest: 30 * SECOND };

/** Nothing here can hold a body, a credential or a value. */
type Trace = Omit<KeyDebugRecord, 'id' | 'keyId' | 'at'>;

interface Use {
  keyId: string;
  /** Since 1970. */
  day: number;
  accepted: number;
  refused: number;
  lastAcceptedAt: number;
  traces: KeyDebugRecord[];
}

/** The use of keys. */
export interface Traffic {
  note(keyId: string, accepted: boolean, trace?: Trace): void;
  flush(): Promise<void>;
  /** Debug records are always due, because someone may be watching them on another server. */
  isDue(): boolean;
}

async function storeTraces({ orm }: Transaction, keyId: string, traces: KeyDebugRecord[]): Promise<void> {
  await orm.keyDebugRecord.createMany({ data: traces });
  const firstTooOld = await orm.keyDebugRecord.findFirst({
    where: { keyId },
    orderBy: { id: 'desc' },
    skip: KEPT_DEBUG_RECORDS,
  });
  if (firstTooOld) await orm.keyDebugRecord.deleteMany({ where: { keyId, id: { lte: firstTooOld.id } } });
}

async function storeUses(tx: Transaction, uses: Use[]): Promise<void> {
  const rows = uses.map(({ keyId, day, accepted, refused }) => {
    const date = dayOf(new Date(day * DAY));
    return [`${keyId}/${date}`, keyId, date, accepted, refused];
  });
  await addCounts(tx.sql, 'key_usage', ['id', 'key_id', 'day'], ['accepted', 'refused'], rows);

  // Keys that were last used within the same second share a statement, and the latest time among them.
  const seconds = new Map<number, Use[]>();
  for (const use of uses.filter(({ accepted }) => accepted > 0)) {
    const second = Math.floor(use.lastAcceptedAt / 1000);
    seconds.set(second, [...(seconds.get(second) ?? []), use]);
  }
  for (const group of seconds.values()) {
    const at = new Date(Math.max(...group.map((use) => use.lastAcceptedAt)));
    const text = `UPDATE "keys" SET last_used_at = ? WHERE id IN (${placeholders(group.length)}) AND (last_used_at IS NULL OR last_used_at < ?)`;
    await tx.sql.run(text, [at, ...group.map((use) => use.keyId), at]);
  }
  for (const { keyId, traces } of uses) if (traces.length > 0) await storeTraces(tx, keyId, traces);
}

function merge(earlier: Use, later: Use): void {
  earlier.accepted += later.accepted;
  earlier.refused += later.refused;
  earlier.lastAcceptedAt = Math.max(earlier.lastAcceptedAt, later.lastAcceptedAt);
  for (const trace of later.traces) if (earlier.traces.push(trace) > KEPT_DEBUG_RECORDS) earlier.traces.shift();
}

function toDebugRecord(keyId: string, { route, model, userAgent, ...rest }: Trace): KeyDebugRecord {
  return {
    ...rest,
    id: newId(),
    keyId,
    at: new Date(),
    route: forRecord(route, 300),
    model: model && forRecord(model, 200),
    userAgent: userAgent && forRecord(userAgent, 200),
  };
}

export function createTraffic(commit: (work: (tx: Transaction) => Promise<void>) => Promise<void>, log: Log): Traffic {
  const { add, waiting, size, drain } = createCounts<Use>(({ keyId, day }) => `${keyId}/${day}`, merge);
  const inTurn = oneAtATime();
  const quietly = warningOnce(log, 'Counts of key use could not be stored. They are kept for the next try.');
  let flushedAt = Date.now();

  return {
    isDue: () =>
      Date.now() - flushedAt >= Math.min(WAIT.eachKey * size(), WAIT.longest) ||
      waiting().some(({ traces }) => traces.length > 0),
    note(keyId, accepted, trace) {
      const now = Date.now();
      add({
        keyId,
        day: Math.floor(now / DAY),
        accepted: Number(accepted),
        refused: Number(!accepted),
        lastAcceptedAt: accepted ? now : 0,
        traces: trace ? [toDebugRecord(keyId, trace)] : [],
      });
    },
    flush: () =>
      inTurn(async () => {
        flushedAt = Date.now();
        if (size() > 0) await quietly(drain((uses) => commit((tx) => storeUses(tx, uses))));
      }),
  };
}
