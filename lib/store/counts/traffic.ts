import { chunks, oneAtATime } from '@/lib/base/async';
import type { Log } from '@/lib/base/log';
import { pace } from '@/lib/base/pace';
import { forRecord } from '@/lib/base/text';
import { DAY, dayOf, SECOND } from '@/lib/base/time';
import { newId } from '@/lib/pure/crypto/id';
import type { KeyDebugRecord } from '@/lib/store/db/database';
import { describeCause } from '@/lib/store/db/errors';
import { addCounts, placeholders } from '@/lib/store/db/sql';
import type { Store } from '@/lib/store/store';
import { write, type Transaction } from '@/lib/store/write';

const KEPT_DEBUG_RECORDS = 1000;
const KEPT_DAYS = 90;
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

/** Counts the use of keys in memory, so that a request needs no write. A crash loses the counts since the last flush. */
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

export function createTraffic(commit: (work: (tx: Transaction) => Promise<void>) => Promise<void>, log: Log): Traffic {
  let pending = new Map<string, Use>();
  let flushedAt = Date.now();
  const inTurn = oneAtATime();

  return {
    isDue: () =>
      Date.now() - flushedAt >= Math.min(WAIT.eachKey * pending.size, WAIT.longest) ||
      [...pending.values()].some(({ traces }) => traces.length > 0),
    note(keyId, accepted, trace) {
      const now = Date.now();
      const day = Math.floor(now / DAY);
      const slot = `${keyId}/${day}`;
      let use = pending.get(slot);
      if (!use) pending.set(slot, (use = { keyId, day, accepted: 0, refused: 0, lastAcceptedAt: 0, traces: [] }));
      use[accepted ? 'accepted' : 'refused']++;
      if (accepted) use.lastAcceptedAt = now;
      if (!trace) return;
      const [model, userAgent] = [trace.model, trace.userAgent].map((text) => text && forRecord(text, 200)) as [
        string | null,
        string | null,
      ];
      use.traces.push({
        ...trace,
        id: newId(),
        keyId,
        at: new Date(now),
        route: forRecord(trace.route, 300),
        model,
        userAgent,
      });
      if (use.traces.length > KEPT_DEBUG_RECORDS) use.traces.shift();
    },
    flush: () =>
      inTurn(async () => {
        const uses = [...pending.values()];
        [pending, flushedAt] = [new Map<string, Use>(), Date.now()];
        try {
          for (const group of chunks(uses, 250)) {
            await commit((tx) => storeUses(tx, group));
            await pace();
          }
        } catch (error) {
          log.warn({ cause: describeCause(error) }, 'The latest counts of key use could not be stored.');
        }
      }),
  };
}

export async function forgetOldUsage(store: Store): Promise<void> {
  const where = { day: { lt: dayOf(new Date(store.clock.earliestNow() - KEPT_DAYS * DAY)) } };
  if (await store.db.orm.keyUsage.findFirst({ where }))
    await write(store, (tx) => tx.orm.keyUsage.deleteMany({ where }));
  if (await store.db.orm.tokenUsage.findFirst({ where }))
    await write(store, (tx) => tx.orm.tokenUsage.deleteMany({ where }));
  if (await store.db.orm.tokenHold.findFirst({ where }))
    await write(store, (tx) => tx.orm.tokenHold.deleteMany({ where }));
}
