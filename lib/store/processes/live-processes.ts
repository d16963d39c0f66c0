import { isRunning, thisMachine } from '@/lib/base/machine';
import { HOUR, SECOND } from '@/lib/base/time';
import type { Connection, Process } from '@/lib/store/db/database';
import { databaseTime } from '@/lib/store/db/sql';

export const PRESUMED_DEAD = 12 * SECOND;

/** Those with a recent heartbeat, less those that this machine can see have died. */
export async function liveProcesses({ orm, sql }: Connection): Promise<Process[]> {
  const now = await databaseTime(sql);
  // A heartbeat from the future was written while the clock was wrong.
  const recent = await orm.process.findMany({ where: { seenAt: { gt: now - PRESUMED_DEAD, lt: now + HOUR } } });
  const machine = thisMachine();
  return recent.filter((other) => other.machine !== machine || isRunning(other.pid));
}
