import { backupStatus, type BackupStatus } from '@/lib/operations/backup/backup-status';
import { stateOf } from '@/lib/operations/syncs/list-syncs';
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
  syncs: Record<'failing' | 'behind', number>;
}

/** For /metrics: how the work that nobody watches is going. */
export async function getHealth(store: Store, caller: Caller): Promise<Health> {
  await allow(store, caller, 'metrics.view');
  const { orm } = store.db;
  const states = (await orm.sync.findMany({ omit: { leftOut: true }, include: { client: true } })).map(stateOf);
  const countOf = (wanted: string): number => states.filter((state) => state === wanted).length;
  return {
    syncs: { failing: countOf('failing'), behind: countOf('behind') },
    lastBackupAt: (await orm.state.findFirstOrThrow()).lastBackupAt,
    scheduled: await backupStatus(store),
    paused: Boolean(await readPause(store.db)),
    failingWebhooks: await orm.webhook.count({ where: { failingSince: { not: null } } }),
    failingSources: await orm.source.count({
      where: { OR: [{ failedAt: { not: null } }, { loginProblem: { not: null } }] },
    }),
  };
}
