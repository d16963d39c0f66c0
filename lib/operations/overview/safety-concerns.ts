import { plural } from '@/lib/base/text';
import { DAY, isWithinLast } from '@/lib/base/time';
import { backupStatus } from '@/lib/operations/backup/backup-status';
import type { Found } from '@/lib/store/kind';
import type { Store } from '@/lib/store/store';
import { plainBackupWarning } from './get-installation';

const BACKUP_DAYS = 7;

export async function aboutSafekeeping(store: Store): Promise<Found[]> {
  const { lastBackupAt, auditSeq, reviewedSeq } = await store.db.orm.state.findFirstOrThrow();
  const scheduled = await backupStatus(store);
  const settings = { action: 'Settings', link: '/settings' };
  const isNew = !lastBackupAt && isWithinLast(DAY, new Date(store.keyring.dataKeys[0]?.createdAt ?? 0));
  const plain = plainBackupWarning(store);
  const title = lastBackupAt ? `The last backup is over ${BACKUP_DAYS} days old` : 'No backup has been made';
  return [
    plain && {
      id: 'plain-copy',
      urgent: true,
      title: 'A plain copy of the database exists',
      detail: plain,
      ...settings,
    },
    scheduled?.problem && {
      id: 'backup-failed',
      urgent: true,
      title: 'The scheduled backup failed',
      detail: scheduled.problem,
      ...settings,
      causes: [{ id: String(scheduled.provenAt) }],
    },
    scheduled?.missed &&
      !scheduled.problem && {
        id: 'backup-missed',
        urgent: true,
        title: 'A scheduled backup was missed',
        detail: 'It is over an hour late. The server’s log may say why.',
        ...settings,
      },
    !scheduled &&
      !isWithinLast(BACKUP_DAYS * DAY, lastBackupAt ?? new Date(0)) && {
        id: 'no-backup',
        causes: isNew ? [] : undefined,
        urgent: false,
        title,
        detail: 'One command writes an encrypted file while the server runs.',
        action: 'Back up',
        link: '/settings',
      },
    auditSeq > reviewedSeq && {
      id: 'unreviewed',
      // Its own event would be one more to review.
      causes: [],
      urgent: false,
      title: `${plural(Number(auditSeq - reviewedSeq), 'event')} not yet reviewed`,
      detail: 'Mark the log as reviewed to see only what is new next time.',
      action: 'Review',
      link: `/audit${reviewedSeq ? `?after=${reviewedSeq}` : ''}`,
    },
  ];
}
