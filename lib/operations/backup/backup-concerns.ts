import { DAY, isWithinLast } from '@/lib/base/time';
import type { Found } from '@/lib/store/kind';
import type { Store } from '@/lib/store/store';
import { backupStatus } from './backup-status';

const BACKUP_DAYS = 7;

export async function aboutBackups(store: Store): Promise<Found[]> {
  const { lastBackupAt } = await store.db.orm.state.findFirstOrThrow();
  const { problem, copyProblem, missed, provenAt } = await backupStatus(store);
  const settings = { urgent: true, action: 'Settings', link: '/settings' };
  const causes = [{ id: String(provenAt?.getTime()) }];
  const isNew = !lastBackupAt && isWithinLast(DAY, new Date(store.keyring.dataKeys[0]?.createdAt ?? 0));
  return [
    problem && { id: 'backup-failed', title: 'The last backup failed', detail: problem, ...settings, causes },
    copyProblem && {
      id: 'backup-not-copied',
      title: 'A backup could not be copied off-site',
      detail: copyProblem,
      ...settings,
    },
    missed &&
      !problem && {
        id: 'backup-missed',
        title: 'A scheduled backup was missed',
        detail: 'It is over an hour late. The server’s log may say why.',
        ...settings,
      },
    store.config.backup.off &&
      !isWithinLast(BACKUP_DAYS * DAY, lastBackupAt ?? new Date(0)) && {
        id: 'no-backup',
        causes: isNew ? [] : undefined,
        urgent: false,
        title: lastBackupAt ? `The last backup is over ${BACKUP_DAYS} days old` : 'No backup has been made',
        detail: 'Scheduled backups are turned off with backup.off.',
        action: 'Back up',
        link: '/settings',
      },
  ];
}
