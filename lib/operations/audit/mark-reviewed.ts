import { KeywardError } from '@/lib/base/errors';
import type { AuditRecord } from '@/lib/pure/schemas/audit';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { listEvents } from './list-events';

/** The mark is the team's, not one person's, and only moves forward. */
export async function markReviewed(
  store: Store,
  caller: Caller,
  { seq, note }: { seq: number; note: string },
): Promise<void> {
  await allow(store, caller, 'audit.review');
  await write(store, async (tx) => {
    if (seq > tx.head.seq) throw new KeywardError('not_found', `There is no event ${seq} yet.`);
    // When nothing has happened since, the mark's own event is no news either.
    const reviewedSeq = seq === tx.head.seq ? seq + 1 : seq;
    const { count } = await tx.orm.state.updateMany({ where: { reviewedSeq: { lt: seq } }, data: { reviewedSeq } });
    if (count === 0) throw new KeywardError('conflict', `The log has been reviewed up to event ${seq} already.`);
    tx.record(caller, { action: 'audit.review', details: { upTo: seq, note } });
  });
}

export interface ReviewState {
  reviewedSeq: number;
  unreviewed: number;
  lastMark: AuditRecord | undefined;
}

export async function getReviewState(store: Store, caller: Caller): Promise<ReviewState> {
  const { items } = await listEvents(store, caller, { action: 'audit.review', outcome: 'success', limit: 1 });
  const { reviewedSeq, auditSeq } = await store.db.orm.state.findFirstOrThrow();
  return { reviewedSeq: Number(reviewedSeq), unreviewed: Number(auditSeq - reviewedSeq), lastMark: items[0] };
}
