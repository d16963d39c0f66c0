import { doubtPasswords } from '@/lib/operations/sources/hold-back';
import { doubtRestored } from '@/lib/operations/syncs/ledger';
import type { Pause } from '@/lib/pure/schemas/backups';
import { readPause } from '@/lib/store/pause';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { carryOver } from './carry-over';
import type { Newer } from './endings';

/** Jobs and pages read the pause again and again, so its lists stay short. The log has all. */
const MOST_LISTED = 100;

const bounded = (lines: string[]): string[] =>
  lines.length > MOST_LISTED ? [...lines.slice(0, MOST_LISTED), `And ${lines.length - MOST_LISTED} more`] : lines;

/** For data that has come back as it was at `madeAt`. */
export async function beginPause(tx: Transaction, madeAt: string, found: Newer | undefined): Promise<void> {
  const { knownUpTo = 0, newer = [], unread = [], endings = [] } = found ?? {};
  const { carriedOver, notCarriedOver } = await carryOver(tx, endings);
  const pause: Pause = {
    backupMadeAt: madeAt,
    knownUpTo: new Date(Math.max(knownUpTo, Date.parse(madeAt))).toISOString(),
    newer,
    unread,
    carriedOver: bounded(carriedOver),
    notCarriedOver: bounded(notCarriedOver),
  };
  await tx.orm.state.updateMany({ data: { pause: JSON.stringify(pause) } });
  await doubtPasswords(tx);
  await doubtRestored(tx);
}

/** For a copy that Keyward did not make, such as a database's dump or a disk's snapshot. */
export async function pauseCopy(store: Store, caller: Caller): Promise<void> {
  await allow(store, caller, 'server.pause');
  await write(store, async (tx) => {
    if (await readPause(tx)) return;
    await beginPause(tx, new Date(tx.head.at).toISOString(), undefined);
    // A restore leaves these out too.
    await tx.orm.sourceWork.deleteMany();
    await tx.orm.backupSchedule.deleteMany();
    tx.record(caller, { action: 'server.pause' });
  });
}
