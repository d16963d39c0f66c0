import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { backupStatus } from './backup-status';

/** Whether the overview has yet to say that the backups share a disk with the data. */
export async function needsSharedDiskNotice(store: Store, caller: Caller): Promise<boolean> {
  await allow(store, caller, 'backup.view');
  const { sharedDiskSeenAt } = await store.db.orm.state.findFirstOrThrow();
  return !sharedDiskSeenAt && !store.site.dev && (await backupStatus(store)).sharesDisk;
}

export async function dismissSharedDiskNotice(store: Store, caller: Caller): Promise<void> {
  await allow(store, caller, 'backup.acknowledge');
  await write(store, async (tx) => {
    await tx.orm.state.updateMany({ data: { sharedDiskSeenAt: tx.now } });
    tx.record(caller, { action: 'backup.acknowledge' });
  });
}
