import { plural, someNames } from '@/lib/base/text';
import { ago, DAY, HOUR, isWithinLast } from '@/lib/base/time';
import { listKnownForgeries } from '@/lib/operations/access/find-forgeries';
import { firstSeqSince } from '@/lib/operations/audit/event-times';
import { backupStatus } from '@/lib/operations/backup/backup-status';
import { describeForgery } from '@/lib/store/rights/forgery';
import type { Store } from '@/lib/store/store';
import type { Found } from './concern';
import { plainBackupWarning } from './get-installation';

const BACKUP_DAYS = 7;
const SPIKE = { least: 50, factor: 5 };

export async function aboutRefusals({ db: { orm, sql } }: Store): Promise<Found[]> {
  const where = { outcome: 'refused', seq: { gte: await firstSeqSince(sql, ago(25 * HOUR)) } };
  const events = await orm.auditEvent.findMany({
    where,
    select: { at: true, details: true },
    orderBy: { seq: 'desc' },
    take: 5000,
  });
  const total = (some: typeof events): number =>
    some.reduce((sum, { details }) => sum + Number(/"count":(\d+)/.exec(details)?.[1] ?? 1), 0);
  const lastHour = total(events.filter(({ at }) => at > ago(HOUR)));
  const usual = (total(events) - lastHour) / 24;
  const detail = `The day before had about ${Math.round(usual)} an hour.`;
  return [
    lastHour >= Math.max(SPIKE.least, SPIKE.factor * usual) && {
      id: 'refusals',
      urgent: true,
      title: `${plural(lastHour, 'refusal')} in the last hour`,
      detail,
      action: 'See them',
      link: '/audit?outcome=refused',
    },
  ];
}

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

export async function aboutForgeries(store: Store): Promise<Found[]> {
  const forged = await listKnownForgeries(store);
  return [
    forged.length > 0 && {
      id: 'forged',
      causes: forged.map((forgery) => ({ id: forgery.id, name: describeForgery(forgery) })),
      urgent: true,
      title: `${plural(forged.length, 'row')} that ${forged.length === 1 ? 'gives' : 'give'} access ${forged.length === 1 ? 'is' : 'are'} forged`,
      detail: `Someone has written to the database directly. Keyward refuses ${someNames(forged.map(describeForgery))}. Run "keyward doctor" on the server.`,
      action: 'See the events',
      link: '/audit?action=rights.forged',
    },
  ];
}
