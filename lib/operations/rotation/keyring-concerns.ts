import { plural } from '@/lib/base/text';
import { DAY } from '@/lib/base/time';
import { firstSeqSince } from '@/lib/operations/audit/event-times';
import { findDataKey } from '@/lib/store/keyring/keyring';
import type { Found } from '@/lib/store/kind';
import { readLog } from '@/lib/store/log/read-log';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';
import { progressOf } from './progress';

const OLD_KEY_DAYS = 90;

export async function aboutKeyring(store: Store): Promise<Found[]> {
  const keyring = await freshKeyring(store);
  const days = Math.floor((Date.now() - Date.parse(findDataKey(keyring, keyring.current)?.createdAt ?? '')) / DAY);
  // A dry run that was cancelled has not seen everything, so it takes back no earlier finding.
  const latest = await store.db.orm.rotation.findFirst({
    where: { NOT: { dryRun: true, state: 'rolled_back' } },
    orderBy: { id: 'desc' },
  });
  const unreadable = latest?.finishedAt ? progressOf(latest).unreadableCount : 0;
  const log = await readLog(store);
  const failedRead = await log.events.findFirst({
    where: {
      outcome: 'failed',
      action: { in: ['secret.read', 'secret.export'] },
      seq: { gte: await firstSeqSince(log, latest?.finishedAt ?? new Date(0)) },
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
