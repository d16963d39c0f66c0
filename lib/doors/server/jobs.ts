import { MINUTE, SECOND } from '@/lib/base/time';
import type { Services } from '@/lib/doors/api/exchange';
import { archiveOldEvents } from '@/lib/operations/audit/archive-events';
import { recordNotedBackups } from '@/lib/operations/backup/unrecorded-backups';
import { forgetOldUsage } from '@/lib/operations/keys/traffic';
import { endExpiredDebugging } from '@/lib/operations/keys/update-key';
import { rotateOnSchedule } from '@/lib/operations/rotation/rotate-on-schedule';
import { workOnRotation } from '@/lib/operations/rotation/work-on-rotation';
import { purgeExpiredSecrets } from '@/lib/operations/secrets/purge-secret';
import { describeCause } from '@/lib/store/db/errors';
import type { Store } from '@/lib/store/store';

interface Job {
  wake: () => void;
  stop: () => Promise<void>;
}

/** Runs `work` now and after each pause. It runs again at once for as long as it returns true, and outlives its errors. */
function repeat(store: Store, name: string, pause: number, work: (store: Store) => Promise<unknown>): Job {
  let [stopped, failing] = [false, false];
  let wake = (): void => {};

  async function loop(): Promise<void> {
    while (!stopped) {
      const woken = new Promise<void>((resolve) => (wake = resolve));
      let again = false;
      try {
        again = (await work(store)) === true;
        failing = false;
      } catch (error) {
        if (!failing)
          store.log.warn({ job: name, cause: describeCause(error) }, `The job "${name}" failed. It keeps trying.`);
        failing = true;
      }
      const timer = setTimeout(wake, again ? 0 : pause);
      await woken;
      clearTimeout(timer);
    }
  }

  const running = loop();
  return {
    wake: () => wake(),
    stop() {
      stopped = true;
      wake();
      return running;
    },
  };
}

/** Every server runs all of these. Each is safe beside its twin on another server. */
export function startJobs({ store, gate }: Services): () => Promise<void> {
  const rotation = repeat(store, 'rotation', SECOND, workOnRotation);
  store.wakeWorker = rotation.wake;
  const jobs = [
    rotation,
    repeat(store, 'scheduled rotation', 5 * SECOND, rotateOnSchedule),
    repeat(store, 'key use', 5 * SECOND, () => gate.storeUse()),
    repeat(store, 'refusal counts', MINUTE, () => store.refusals.flush()),
    repeat(store, 'unrecorded backups', 10 * SECOND, recordNotedBackups),
    repeat(store, 'debug expiry', MINUTE, endExpiredDebugging),
    repeat(store, 'purge', 10 * MINUTE, purgeExpiredSecrets),
    repeat(store, 'old key use', 10 * MINUTE, forgetOldUsage),
    repeat(store, 'audit archive', 10 * MINUTE, archiveOldEvents),
  ];
  return async () => {
    await Promise.all(jobs.map((job) => job.stop()));
  };
}
