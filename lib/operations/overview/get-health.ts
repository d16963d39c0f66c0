import { backupStatus, type BackupStatus } from '@/lib/operations/backup/backup-status';
import { readPause } from '@/lib/store/pause';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';

interface Health {
  lastBackupAt: Date | null;
  scheduled: BackupStatus;
  paused: boolean;
  failingWebhooks: number;
  failingSources: number;
}

/** For /metrics: how the work that nobody watches is going. */
export async function getHealth(store: Store, caller: Caller): Promise<Health> {
  await allow(store, caller, 'metrics.view');
  const { orm } = store.db;
  return {
    lastBackupAt: (await orm.state.findFirstOrThrow()).lastBackupAt,
    scheduled: await backupStatus(store),
    paused: Boolean(await readPause(store.db)),
    failingWebhooks: await orm.webhook.count({ where: { failingSince: { not: null } } }),
    failingSources: await orm.source.count({
      where: { OR: [{ failedAt: { not: null } }, { loginProblem: { not: null } }] },
    }),
  };
}
