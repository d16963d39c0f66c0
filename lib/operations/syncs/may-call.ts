import { KeywardError } from '@/lib/base/errors';
import { fromNow, HOUR } from '@/lib/base/time';
import type { Sync } from '@/lib/store/db/database';
import { refuseIfPaused } from '@/lib/store/pause';
import type { Store } from '@/lib/store/store';

/** No pause is over an hour long, so a time further off comes from a wrong clock. */
export const isAhead = (time: Date | null): time is Date =>
  time !== null && time > new Date() && time < fromNow(2 * HOUR);

/** For what an admin asks for. */
export async function refuseCalling(store: Store, { restUntil }: Sync): Promise<void> {
  await refuseIfPaused(store.db, 'connects to no platform');
  if (isAhead(restUntil))
    throw new KeywardError(
      'conflict',
      `The platform has asked for no request until ${restUntil.toISOString()}, because of its rate limit. Try again then.`,
    );
}
