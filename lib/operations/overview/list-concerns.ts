import { plural, someNames } from '@/lib/base/text';
import { ago, DAY, fromNow, HOUR, isWithinLast } from '@/lib/base/time';
import { listKnownForgeries } from '@/lib/operations/access/find-forgeries';
import { firstSeqSince } from '@/lib/operations/audit/event-times';
import { whereActive } from '@/lib/operations/keys/key-record';
import { latestRotation, progressOf } from '@/lib/operations/rotation/progress';
import { allow } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { describeForgery } from '@/lib/store/forgery';
import { findDataKey } from '@/lib/store/keyring/keyring';
import type { Store } from '@/lib/store/store';
import { freshKeyring, settleLog } from '@/lib/store/write';
import { plainBackupWarning } from './get-installation';

export interface Concern {
  urgent: boolean;
  title: string;
  detail: string;
  action: string;
  link: string;
}

type Found = Concern | false | undefined | null | '';

const OLD_KEY_DAYS = 90;
const UNUSED_DAYS = 90;
const BACKUP_DAYS = 7;
const SPIKE = { least: 50, factor: 5 };

async function aboutKeyring(store: Store): Promise<Found[]> {
  const keyring = await freshKeyring(store);
  const days = Math.floor((Date.now() - Date.parse(findDataKey(keyring, keyring.current)?.createdAt ?? '')) / DAY);
  const latest = await latestRotation(store.db.orm);
  const unreadable = latest?.finishedAt ? progressOf(latest).unreadableCount : 0;
  const failedRead = await store.db.orm.auditEvent.findFirst({
    where: {
      outcome: 'failed',
      action: { in: ['secret.read', 'secret.export'] },
      seq: { gte: await firstSeqSince(store.db.sql, latest?.finishedAt ?? new Date(0)) },
    },
    select: { seq: true },
  });
  const link = `/keyring/rotations/${latest?.id}`;
  const scheduled =
    latest?.reason === 'scheduled'
      ? 'The scheduled rotation is held up until that is mended.'
      : 'Mend or remove each, then make a dry run.';
  return [
    unreadable > 0 && {
      urgent: true,
      title: `${plural(unreadable, 'value')} did not decrypt`,
      detail: scheduled,
      action: 'See which',
      link,
    },
    !unreadable &&
      failedRead && {
        urgent: true,
        title: 'A value did not decrypt when it was read',
        detail: 'A dry run lists every such value.',
        action: 'Make a dry run',
        link: '/keyring/rotate',
      },
    latest?.state === 'paused' && {
      urgent: false,
      title: 'A rotation is paused',
      detail: 'Everything stays readable, but no other rotation can start.',
      action: 'Open it',
      link,
    },
    days >= (store.config.rotateEveryDays ?? OLD_KEY_DAYS) && {
      urgent: false,
      title: `The data key is ${plural(days, 'day')} old`,
      detail: 'Rotating needs no downtime.',
      action: 'Rotate',
      link: '/keyring/rotate',
    },
  ];
}

async function aboutKeys({ db: { orm } }: Store): Promise<Found[]> {
  const expiring = await orm.apiKey.findMany({
    where: { revokedAt: null, expiresAt: { gt: new Date(), lt: fromNow(7 * DAY) } },
    orderBy: { expiresAt: 'asc' },
    take: 100,
  });
  const since = ago(UNUSED_DAYS * DAY);
  // Two queries, because each is one range of an index and their union is not.
  const lastUsed = (lastUsedAt: { lt: Date } | null): Promise<typeof expiring> =>
    orm.apiKey.findMany({
      where: { ...whereActive(), lastUsedAt, createdAt: { lt: since } },
      orderBy: [{ lastUsedAt: 'asc' }, { createdAt: 'asc' }],
      take: 100,
    });
  const unused = [...(await lastUsed({ lt: since })), ...(await lastUsed(null))].slice(0, 100);
  const concern = ([first, ...others]: typeof unused, what: string, advice: string): Found =>
    first && {
      urgent: false,
      title: `${others.length === 99 ? 'At least ' : ''}${plural(others.length + 1, 'API key')} ${what}`,
      detail: `${first.label}${others.length > 0 ? ' is the first' : ''}. ${advice}`,
      action: 'Open the key',
      link: `/keys/${first.id}`,
    };
  return [
    concern(expiring, 'will expire within a week', 'Reissue it if it is still needed.'),
    concern(unused, `went unused for ${UNUSED_DAYS} days`, 'Revoke it if nothing needs it.'),
  ];
}

async function aboutRefusals({ db: { orm, sql } }: Store): Promise<Found[]> {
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
      urgent: true,
      title: `${plural(lastHour, 'refusal')} in the last hour`,
      detail,
      action: 'See them',
      link: '/audit?outcome=refused',
    },
  ];
}

async function aboutSafekeeping(store: Store): Promise<Found[]> {
  const { lastBackupAt, auditSeq, reviewedSeq } = await store.db.orm.state.findFirstOrThrow();
  const plain = plainBackupWarning(store);
  const title = lastBackupAt ? `The last backup is over ${BACKUP_DAYS} days old` : 'No backup has been made';
  return [
    plain && {
      urgent: true,
      title: 'A plain copy of the database exists',
      detail: plain,
      action: 'Settings',
      link: '/settings',
    },
    !isWithinLast(BACKUP_DAYS * DAY, lastBackupAt ?? new Date(0)) && {
      urgent: false,
      title,
      detail: 'One command writes an encrypted file while the server runs.',
      action: 'Back up',
      link: '/settings',
    },
    auditSeq > reviewedSeq && {
      urgent: false,
      title: `${plural(Number(auditSeq - reviewedSeq), 'event')} not yet reviewed`,
      detail: 'Mark the log as reviewed to see only what is new next time.',
      action: 'Review',
      link: `/audit${reviewedSeq ? `?after=${reviewedSeq}` : ''}`,
    },
  ];
}

async function aboutForgeries(store: Store): Promise<Found[]> {
  const forged = await listKnownForgeries(store);
  return [
    forged.length > 0 && {
      urgent: true,
      title: `${plural(forged.length, 'row')} that ${forged.length === 1 ? 'gives' : 'give'} access ${forged.length === 1 ? 'is' : 'are'} forged`,
      detail: `Someone has written to the database directly. Keyward refuses ${someNames(forged.map(describeForgery))}. Run "keyward doctor" on the server.`,
      action: 'See the events',
      link: '/audit?action=rights.forged',
    },
  ];
}

/** What needs attention, the urgent first, each with the page on which to act. */
export async function listConcerns(store: Store, caller: Caller): Promise<Concern[]> {
  await allow(store, caller, 'server.view');
  await settleLog(store);
  const found = await Promise.all([
    aboutForgeries(store),
    aboutKeyring(store),
    aboutKeys(store),
    aboutRefusals(store),
    aboutSafekeeping(store),
  ]);
  return found
    .flat()
    .filter((concern) => !!concern)
    .sort((left, right) => Number(right.urgent) - Number(left.urgent));
}
