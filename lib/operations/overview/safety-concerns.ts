import { plural } from '@/lib/base/text';
import type { Found } from '@/lib/store/kind';
import type { Store } from '@/lib/store/store';
import { plainBackupWarning } from './get-installation';

export async function aboutSafekeeping(store: Store): Promise<Found[]> {
  const { auditSeq, reviewedSeq } = await store.db.orm.state.findFirstOrThrow();
  const plain = plainBackupWarning(store);
  return [
    plain && {
      id: 'plain-copy',
      urgent: true,
      title: 'A plain copy of the database exists',
      detail: plain,
      action: 'Settings',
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
