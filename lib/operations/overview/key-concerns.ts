import { plural } from '@/lib/base/text';
import { ago, DAY, fromNow } from '@/lib/base/time';
import { firstSeqSince } from '@/lib/operations/audit/event-times';
import { whereActive } from '@/lib/operations/keys/key-record';
import { progressOf } from '@/lib/operations/rotation/progress';
import { findDataKey } from '@/lib/store/keyring/keyring';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';
import type { Found } from './concern';

const OLD_KEY_DAYS = 90;
const UNUSED_DAYS = 90;

export async function aboutKeyring(store: Store): Promise<Found[]> {
  const keyring = await freshKeyring(store);
  const days = Math.floor((Date.now() - Date.parse(findDataKey(keyring, keyring.current)?.createdAt ?? '')) / DAY);
  // A dry run that was cancelled has not seen everything, so it takes back no earlier finding.
  const latest = await store.db.orm.rotation.findFirst({
    where: { NOT: { dryRun: true, state: 'rolled_back' } },
    orderBy: { id: 'desc' },
  });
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
      id: 'unreadable',
      urgent: true,
      title: `${plural(unreadable, 'value')} did not decrypt`,
      detail: scheduled,
      action: 'See which',
      link,
    },
    !unreadable &&
      failedRead && {
        id: 'failed-read',
        urgent: true,
        title: 'A value did not decrypt when it was read',
        detail: 'A dry run lists every such value.',
        action: 'Make a dry run',
        link: '/keyring/rotate',
      },
    latest?.state === 'paused' && {
      id: 'paused',
      causes: [{ id: latest.id }],
      urgent: false,
      title: `A ${latest.dryRun ? 'dry run' : latest.rollingBack ? 'rollback' : 'rotation'} is paused`,
      detail: 'Everything stays readable, but no other rotation can start.',
      action: 'Open it',
      link,
    },
    days >= (store.config.rotateEveryDays ?? OLD_KEY_DAYS) && {
      id: 'old-data-key',
      urgent: false,
      title: `The data key is ${plural(days, 'day')} old`,
      detail: 'Rotating needs no downtime.',
      action: 'Rotate',
      link: '/keyring/rotate',
    },
  ];
}

export async function aboutKeys({ db: { orm } }: Store): Promise<Found[]> {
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
  const concern = (id: string, [first, ...others]: typeof unused, what: string, advice: string): Found =>
    first && {
      id,
      causes: [first, ...others].map((key) => ({ id: key.id, name: key.label })),
      urgent: false,
      title: `${others.length === 99 ? 'At least ' : ''}${plural(others.length + 1, 'API key')} ${what}`,
      detail: `${first.label}${others.length > 0 ? ' is the first' : ''}. ${advice}`,
      action: 'Open the key',
      link: `/keys/${first.id}`,
    };
  return [
    concern('expiring-keys', expiring, 'will expire within a week', 'Reissue it if it is still needed.'),
    concern('unused-keys', unused, `went unused for ${UNUSED_DAYS} days`, 'Revoke it if nothing needs it.'),
  ];
}
