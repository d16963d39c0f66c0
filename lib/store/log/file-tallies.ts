import { pace } from '@/lib/base/pace';
import { ago, fromNow } from '@/lib/base/time';
import { CLOCK_SLACK } from '@/lib/store/chain/chain';
import { fileTallies, TALLY_ENDS_AFTER, TALLY_WAITS, type Where } from '@/lib/store/chain/tallies';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';

const SLICE = 100;

async function fileInSlices(store: Store, condition: string, before: Date, end: boolean): Promise<void> {
  const any = `SELECT id FROM audit_tallies WHERE ${condition} LIMIT 1`;
  if ((await store.db.sql.all(any, [before])).length === 0) return;
  // In the order of their ids, since a busy job fills its tally again at once.
  for (let after: string | undefined = ''; after !== undefined; await pace()) {
    const where: Where = [`id > ? AND ${condition}`, after, before];
    after = (await write(store, (tx) => fileTallies(tx, where, { end, limit: SLICE })))[SLICE - 1];
  }
}

/** Before a person or a program is shown the log, so that it has every read up to now. */
export const fileCounted = (store: Store): Promise<void> =>
  fileInSlices(store, 'since <= ?', fromNow(CLOCK_SLACK), false);

/** A server's job. */
export async function fileOldTallies(store: Store): Promise<void> {
  await fileInSlices(store, 'last_at < ?', ago(TALLY_ENDS_AFTER), true);
  await fileInSlices(store, 'since < ?', ago(TALLY_WAITS), false);
}
