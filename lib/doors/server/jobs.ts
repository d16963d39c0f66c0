import { setMaxListeners } from 'node:events';
import { createBell } from '@/lib/base/async';
import { HOUR, MINUTE, SECOND, sinceStart } from '@/lib/base/time';
import { sweepForgeries, type Cursors } from '@/lib/operations/access/find-forgeries';
import { archiveOldEvents } from '@/lib/operations/audit/archive-events';
import { backUpOnSchedule } from '@/lib/operations/backup/back-up-on-schedule';
import { recordNotedBackups } from '@/lib/operations/backup/unrecorded-backups';
import { purgeExpiredSecrets } from '@/lib/operations/changes/purge-secret';
import { closeEmptiedLeaks } from '@/lib/operations/holders/leaks';
import { endExpiredDebugging } from '@/lib/operations/keys/update-key';
import { clearExpiredKeys } from '@/lib/operations/logins/short-key';
import { raiseConcerns } from '@/lib/operations/overview/raise-concerns';
import { rotateOnSchedule } from '@/lib/operations/rotation/rotate-on-schedule';
import { workOnRotation } from '@/lib/operations/rotation/work-on-rotation';
import { tendSources } from '@/lib/operations/sources/tend-sources';
import { finishOrphans } from '@/lib/operations/sources/work';
import { createCourier } from '@/lib/operations/webhooks/courier';
import { forgetOldDeliveries } from '@/lib/operations/webhooks/list-webhooks';
import { forgetOldUsage } from '@/lib/store/counts/traffic';
import { describeCause } from '@/lib/store/db/errors';
import type { Store } from '@/lib/store/store';
import { settleLog } from '@/lib/store/write';
import { findCertificates } from '@/lib/upgrades/find-certificates';

type Stop = () => Promise<void>;

/** Runs `work` now and after each pause or ring. It runs again at once while it returns true, and outlives its errors. */
function repeat(
  store: Store,
  name: string,
  pause: number,
  work: (store: Store) => Promise<unknown>,
  bell = createBell(),
): Stop {
  let stopped = false;
  let failing = false;

  async function loop(): Promise<void> {
    while (!stopped) {
      const woken = bell.nextRing();
      let again = false;
      try {
        again = (await work(store)) === true;
        failing = false;
      } catch (error) {
        if (!failing)
          store.log.warn({ job: name, cause: describeCause(error) }, `The job "${name}" failed. It keeps trying.`);
        failing = true;
      }
      const timer = setTimeout(bell.ring, again ? 0 : pause);
      await woken;
      clearTimeout(timer);
    }
  }

  const running = loop();
  return () => {
    stopped = true;
    bell.ring();
    return running;
  };
}

/** Every server runs all of these. Each is safe beside its twin on another server. */
export function startJobs(store: Store): Stop {
  const swept: Cursors = {};
  const stopping = new AbortController();
  // Each webhook that is being sent listens to it.
  setMaxListeners(0, stopping.signal);
  const courier = createCourier(store, stopping.signal);
  const stops = [
    repeat(store, 'rotation', SECOND, workOnRotation, store.rotationBell),
    repeat(store, 'scheduled rotation', 5 * SECOND, rotateOnSchedule),
    repeat(store, 'interrupted password rotations', 2 * SECOND, finishOrphans),
    repeat(store, 'sources', 5 * SECOND, () => tendSources(store, stopping.signal)),
    repeat(store, 'webhooks', SECOND, courier.look),
    repeat(store, 'old deliveries', 10 * MINUTE, forgetOldDeliveries),
    // Not at once, since the start itself mends some, such as a backup that was missed.
    repeat(store, 'concerns', 10 * SECOND, async () => sinceStart() > 10 * SECOND && raiseConcerns(store)),
    repeat(store, 'certificates', HOUR, findCertificates),
    repeat(store, 'key use', 5 * SECOND, async () => store.traffic.isDue() && store.traffic.flush()),
    repeat(store, 'token counts', SECOND, () => store.tokens.flush()),
    repeat(store, 'audit inbox', 5 * SECOND, settleLog),
    repeat(store, 'refusal counts', MINUTE, () => store.refusals.flush()),
    repeat(store, 'backup', 5 * SECOND, () => backUpOnSchedule(store, stopping.signal)),
    repeat(store, 'unrecorded backups', 10 * SECOND, recordNotedBackups),
    repeat(store, 'signatures', 10 * SECOND, () => sweepForgeries(store, swept, 500)),
    repeat(store, 'debug expiry', MINUTE, endExpiredDebugging),
    repeat(store, 'expired keys', MINUTE, clearExpiredKeys),
    repeat(store, 'purge', 10 * MINUTE, purgeExpiredSecrets),
    repeat(store, 'emptied checklists', HOUR, closeEmptiedLeaks),
    repeat(store, 'old key use', 10 * MINUTE, forgetOldUsage),
    repeat(store, 'audit archive', 10 * MINUTE, archiveOldEvents),
  ];
  return async () => {
    stopping.abort();
    await Promise.all(stops.map((stop) => stop()));
    await courier.idle();
  };
}
