import type { ErrorCode } from '@/lib/base/errors';
import type { Log } from '@/lib/base/log';
import type { Happening } from '@/lib/store/chain/event';
import { describeCause } from '@/lib/store/db/errors';
import { actorOf, isKnown, type Caller } from '@/lib/store/rights/caller';
import type { SqlTransaction } from '@/lib/store/transaction';

/** Records refusals without letting a flood of them fill the disk or the memory. */
export interface Refusals {
  /** The first of a kind is recorded at once, and repeats are counted. It never throws: the refusal stands either way. */
  note(caller: Caller, happening: Happening, reason: ErrorCode): Promise<void>;
  /** Records each count as one event and starts afresh. The server calls it once a minute. */
  flush(): Promise<void>;
}

interface Tally {
  caller: Caller;
  happening: Happening;
  repeats: number;
}

// Apart, so that strangers cannot crowd out the refusals of known keys and users.
const MOST_KINDS = { anonymous: 20, known: 100 };

export function createRefusals(writeShared: (work: (tx: SqlTransaction) => void) => Promise<void>, log: Log): Refusals {
  let tallies = { anonymous: new Map<string, Tally>(), known: new Map<string, Tally>() };

  async function record({ caller, happening }: Tally, count: number): Promise<void> {
    try {
      await writeShared((tx) =>
        tx.record(caller, { ...happening, outcome: 'refused', details: { ...happening.details, count } }),
      );
    } catch (error) {
      log.warn({ action: happening.action, cause: describeCause(error) }, 'A refusal could not be recorded.');
    }
  }

  return {
    async note(caller, happening, reason) {
      const group = caller.kind === 'anonymous' ? 'anonymous' : 'known';
      const { action, target, details } = happening;
      const { actor } = actorOf(caller);
      const lentTo = isKnown(caller) && caller.loan?.label;
      let kind = JSON.stringify([actor, lentTo, caller.ip, action, target, reason, details?.found]);
      let fresh: Tally = { caller, happening: { ...happening, details: { ...details, reason } }, repeats: 0 };
      if (!tallies[group].has(kind) && tallies[group].size >= MOST_KINDS[group]) {
        kind = 'overflow';
        fresh = {
          caller: { kind: 'anonymous', ip: null },
          happening: { action: 'access.refuse', details: { reason: 'flood' } },
          repeats: 0,
        };
      }
      const tally = tallies[group].get(kind);
      if (tally) tally.repeats++;
      else {
        tallies[group].set(kind, fresh);
        await record(fresh, 1);
      }
    },
    async flush() {
      const counted = [...tallies.anonymous.values(), ...tallies.known.values()].filter((tally) => tally.repeats > 0);
      tallies = { anonymous: new Map(), known: new Map() };
      await Promise.all(counted.map((tally) => record(tally, tally.repeats)));
    },
  };
}
