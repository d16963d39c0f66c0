import { ago, DAY, fromNow } from '@/lib/base/time';
import { newId } from '@/lib/pure/crypto/id';
import { sealArchive } from '@/lib/store/chain/archive';
import type { StoredEvent } from '@/lib/store/chain/event';
import { forgetRepeats } from '@/lib/store/chain/repeats';
import { selectEvents } from '@/lib/store/chain/select-events';
import { SYSTEM } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';

const ARCHIVE_EVENTS = 2000;

/** Moves the oldest events past `audit.retentionDays` into one archive. Returns whether there were any. */
export async function archiveOldEvents(store: Store): Promise<boolean> {
  const days = store.config.auditRetentionDays;
  if (!days) return false;
  // By whole days, so that a quiet log does not get an archive for each event.
  const cutoff = new Date(Math.floor(ago(days * DAY).getTime() / DAY) * DAY);
  if (!(await store.db.orm.auditEvent.findFirst({ where: { at: { lt: cutoff } }, select: { seq: true } })))
    return false;
  return write(store, async (tx) => {
    const oldest = await selectEvents(tx.sql, `WHERE seq <= ? ORDER BY seq LIMIT ${ARCHIVE_EVENTS}`, [tx.head.seq]);
    // An archive has no holes. An event that a wrong clock dated in the future goes once a later one is old enough.
    const isOld = ({ at }: StoredEvent): boolean => at < cutoff.getTime();
    const firstRecent = oldest.findIndex((event) => !isOld(event) && event.at < fromNow(DAY).getTime());
    const due = firstRecent < 0 ? oldest : oldest.slice(0, firstRecent);
    const oldOneFollows = await tx.orm.auditEvent.findFirst({
      where: { seq: { gt: due.at(-1)?.seq ?? 0 }, at: { lt: cutoff } },
      select: { seq: true },
    });
    const events = oldOneFollows ? due : due.slice(0, due.findLastIndex(isOld) + 1);
    const firstSeq = events[0]?.seq;
    const lastSeq = events.at(-1)?.seq;
    if (firstSeq === undefined || lastSeq === undefined) return false;
    const id = newId();
    await tx.orm.auditArchive.create({
      data: { id, firstSeq, lastSeq, keyVersion: tx.keyring.current, events: sealArchive(tx.keyring, id, events) },
    });
    await tx.sql.run('DELETE FROM audit_events WHERE seq >= ? AND seq <= ?', [firstSeq, lastSeq]);
    await forgetRepeats(tx.sql, events);
    tx.record(SYSTEM, { action: 'audit.archive', details: { firstSeq, lastSeq } });
    return true;
  });
}
