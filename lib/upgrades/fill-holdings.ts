import { closeLeak, openLeak } from '@/lib/operations/checklists/leaks';
import { detailsOf, type StoredEvent } from '@/lib/store/chain/event';
import { HOLDER_COLUMNS, type HolderRow } from '@/lib/store/chain/note-holders';
import { noteHoldings, storeHoldings } from '@/lib/store/chain/note-holdings';
import { updateColumn } from '@/lib/store/db/sql';
import { eventsAfter } from '@/lib/store/log/walk-events';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { writeInSlices } from './write-in-slices';

const EVENTS_A_COMMIT = 10_000;
const SLICE = 1000;

/** 0.2.0 closed a leak once its values were replaced, or when it could not see that they were not. */
async function replayOthers(tx: Transaction, events: StoredEvent[]): Promise<void> {
  const makers: [string, string][] = [];
  for (const event of events) {
    const { action, actor, target, outcome, at } = event;
    if (!target || outcome !== 'success') continue;
    if (action === 'key.issue') makers.push([target.slice('key:'.length), actor]);
    if (action === 'user.disable' || (action === 'key.revoke' && detailsOf(event).reason === 'leaked'))
      await openLeak({ ...tx, now: new Date(at) }, target);
    if (action === 'user.enable' || action === 'exposure.dismiss') await closeLeak(tx, target);
  }
  await updateColumn(tx.sql, 'keys', 'made_by', makers);
}

/** True if there is more. */
async function replaySlice({ log }: Store, tx: Transaction): Promise<boolean> {
  const { holdingsSeq } = await tx.orm.state.findFirstOrThrow({ select: { holdingsSeq: true } });
  let after = Number(holdingsSeq ?? 0);
  for (const enough = Math.min(after + EVENTS_A_COMMIT, tx.head.seq); after < enough;) {
    const batch = await eventsAfter(tx, () => tx.keyring, after, tx.head.seq);
    if (batch.problem) log.warn({}, `${batch.problem.message} Checklists will lack what it records.`);
    await noteHoldings(tx, batch.events, ({ createdAt }, { at }) => Number(createdAt) <= Number(at));
    await replayOthers(tx, batch.events);
    after = batch.lastSeq ?? tx.head.seq;
  }
  await tx.orm.state.updateMany({ data: { holdingsSeq: after } });
  return after < tx.head.seq;
}

/** The holders are certain even where the log is damaged, or its clock went back. Returns the last one's id. */
async function takeHolders({ sql }: Transaction, afterId: string): Promise<string | undefined> {
  const text = `SELECT id, ${HOLDER_COLUMNS} FROM holders h WHERE id > ? ORDER BY id LIMIT ${SLICE}`;
  const rows = await sql.all<HolderRow & { id: string }>(text, [afterId]);
  await storeHoldings(
    sql,
    rows.map((row) => ({ ...row, wrote: Boolean(row.onlyWrote) })),
  );
  return rows.at(-1)?.id;
}

/** 0.2.0 knew only the newest version that each actor had, and not which key had made which. */
export async function fillHoldings(store: Store): Promise<void> {
  store.log.info(
    {},
    'Upgrading: reading from the audit log every value that anyone has had, once. A long log takes minutes.',
  );
  while (await write(store, (tx) => replaySlice(store, tx)));
  await writeInSlices(store, takeHolders);
}
