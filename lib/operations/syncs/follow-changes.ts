// A server's job: it starts a push for each sync that is due, and waits for none of them.
import { isKeywardError } from '@/lib/base/errors';
import { warningOnce } from '@/lib/store/db/warn-once';
import type { Store } from '@/lib/store/store';
import { isAhead } from './may-call';
import { push } from './push';
import { tagFor, type SyncRow } from './sync-row';
import { awaitTurn, type Turn } from './turn';

/** While changes keep coming, a push waits for at most so many more looks. */
const MOST_LOOKS = 2;

const SELECT = {
  ...{ id: true, destination: true, tag: true, dueAt: true, restUntil: true, startedAt: true },
  client: { select: { id: true, revision: true, updatedAt: true } },
} as const;
type Row = Pick<SyncRow, Exclude<keyof typeof SELECT, 'client'>> & { client: Parameters<typeof tagFor>[0] };

const isDue = ({ startedAt, restUntil, tag, dueAt, client }: Row): boolean =>
  startedAt !== null && !isAhead(restUntil) && (tag !== tagFor(client) || !isAhead(dueAt));

export interface Follower {
  look: () => Promise<void>;
  /** Waits for the pushes that it has started. */
  idle: () => Promise<unknown>;
}

export function followChanges(store: Store, stopping: AbortSignal): Follower {
  const running = new Map<string, Promise<unknown>>();
  let waiting = new Map<string, { tag: string; looks: number }>();
  const quietly = warningOnce(store.log, 'A sync is held up. It keeps trying.', { job: 'syncs' });

  async function run(row: Row): Promise<unknown> {
    // Another server may have done it since the look.
    const work = async (turn: Turn): Promise<unknown> => isDue(turn.row) && push(store, turn, { signal: stopping });
    return awaitTurn(store, row, work, stopping).catch((error: unknown) => {
      if (!stopping.aborted && !isKeywardError(error, 'conflict')) throw error;
    });
  }

  return {
    async look() {
      const rows = await store.db.orm.sync.findMany({ where: { startedAt: { not: null } }, select: SELECT });
      const before = waiting;
      waiting = new Map();
      for (const row of rows.filter(isDue)) {
        const tag = tagFor(row.client);
        const seen = before.get(row.id);
        const looks = seen ? seen.looks + 1 : 0;
        const isQuiet = tag === row.tag || tag === seen?.tag || looks >= MOST_LOOKS;
        if (!isQuiet || running.has(row.id)) waiting.set(row.id, { tag, looks });
        else
          running.set(
            row.id,
            quietly(run(row)).finally(() => running.delete(row.id)),
          );
      }
    },
    idle: () => Promise.all(running.values()),
  };
}
