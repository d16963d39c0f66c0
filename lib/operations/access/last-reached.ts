import { SECOND } from '@/lib/base/time';
import type { StoredEvent } from '@/lib/store/chain/event';
import { repeatOf } from '@/lib/store/chain/repeats';
import { countedIn } from '@/lib/store/chain/tallies';
import { walkEvents } from '@/lib/store/log/walk-events';
import type { Store } from '@/lib/store/store';

const REACHES = /^(secret\.|proposal\.(create|approve|read)$)/;

/** A job's repeats become one event some time after the last of them. */
function lastTimeOf(event: StoredEvent): number {
  const { since, gaps = '0' } = event.actor.startsWith('trust:') ? countedIn(event) : {};
  return since ? gaps.split(' ').reduce((at, gap) => at + Number(gap) * SECOND, Date.parse(since)) : event.at;
}

export const asLent = (actor: string, label: string): string => `${actor} lent to ${label}`;

/**
 * By client and then by actor, when each last read or changed a secret. A lent key counts for its lender, and under
 * `asLent` for itself. It takes one pass over the log and its archives.
 */
export async function findLastReached(store: Store, lastSeq: number): Promise<Map<string, Map<string, number>>> {
  const times = new Map<string, Map<string, number>>();
  for await (const batch of walkEvents(store, lastSeq))
    for (const event of batch) {
      const { client, actor, actorName, action, outcome } = event;
      if (!client || outcome !== 'success') continue;
      // The name may be given to another client.
      if (action === 'client.delete') times.delete(client);
      if (!REACHES.test(action)) continue;
      const at = lastTimeOf(event);
      const label = / \(lent to (.*)\)$/.exec(actorName ?? '')?.[1];
      for (const name of [client, ...(repeatOf(event)?.includes ?? [])]) {
        const known = times.get(name) ?? new Map<string, number>();
        times.set(name, known);
        for (const who of label ? [actor, asLent(actor, label)] : [actor])
          known.set(who, Math.max(at, known.get(who) ?? 0));
      }
    }
  return times;
}
