import { setImmediate as breathe } from 'node:timers/promises';
import { KeywardError } from '@/lib/base/errors';
import { openArchive } from '@/lib/store/chain/archive';
import type { StoredEvent } from '@/lib/store/chain/event';
import { selectEvents } from '@/lib/store/chain/select-events';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';

export const EVENT_BATCH = 500;

/** Every event up to `lastSeq`, oldest first and archives included, a batch at a time. Archiving may go on meanwhile. */
export async function* walkEvents(store: Store, lastSeq: number, afterSeq = 0): AsyncGenerator<StoredEvent[]> {
  for (let after = afterSeq; after < lastSeq; await breathe()) {
    let events = await selectEvents(store.db.sql, `WHERE seq > ? AND seq <= ? ORDER BY seq LIMIT ${EVENT_BATCH}`, [
      after,
      lastSeq,
    ]);
    const firstLive = events[0]?.seq ?? lastSeq + 1;
    const archive =
      firstLive > after + 1 &&
      (await store.db.orm.auditArchive.findFirst({
        where: { lastSeq: { gt: after }, firstSeq: { lt: firstLive } },
        orderBy: { firstSeq: 'asc' },
      }));
    if (archive) {
      const archived = openArchive(await freshKeyring(store), archive);
      if (!archived)
        throw new KeywardError(
          'does_not_decrypt',
          `The archive of events ${archive.firstSeq} to ${archive.lastSeq} does not decrypt.`,
        );
      events = archived.filter(({ seq }) => seq > after && seq <= lastSeq);
    }
    const last = events.at(-1);
    if (!last) return;
    yield events;
    after = last.seq;
  }
}
