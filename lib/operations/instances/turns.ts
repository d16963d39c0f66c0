import { ago, SECOND } from '@/lib/base/time';
import type { ReportAnswer } from '@/lib/pure/schemas/instances';
import type { Sql } from '@/lib/store/db/database';
import { where } from '@/lib/store/db/sql';
import { type InstanceRow, SILENT_AFTER } from './instance-row';

// The watching instances of a client restart in turns: one first, and once that has held, a quarter at a time.

/** How long a program must run before its turn is over. */
const SETTLING_SECONDS = { first: 5, others: 2 };
/** The turn of an instance that has been killed ends by itself. Stopping a program can take 10 seconds. */
export const LONGEST_TURN = 30 * SECOND;
/** By all that wait, together. */
const QUESTIONS_A_SECOND = 100;

type Counts = Record<'watchers' | 'busy' | 'held' | 'failed', number>;

/** A person's own programs take turns only among themselves, so that a laptop holds up no server. */
export async function decideTurn(
  sql: Sql,
  { id, clientId, actor }: Pick<InstanceRow, 'id' | 'clientId' | 'actor'>,
  wants: string,
): Promise<Required<ReportAnswer>> {
  const [conditions, parameters] = where(
    ['client_id = ? AND id <> ? AND watches = ? AND seen_at > ?', clientId, id, true, ago(SILENT_AFTER)],
    actor.startsWith('user:') ? ['actor = ?', actor] : ["actor NOT LIKE 'user:%'"],
  );
  const [counts] = await sql.all<Counts>(
    `SELECT COUNT(*) + 1 AS watchers, COUNT(CASE WHEN turn_until > ? THEN 1 END) AS busy,
       COUNT(CASE WHEN turn_tag = ? AND turn_until IS NULL THEN 1 END) AS held,
       COUNT(CASE WHEN failed_tag = ? THEN 1 END) AS failed FROM instances ${conditions}`,
    [new Date(), wants, wants, ...parameters],
  );
  const { watchers, busy, held, failed } = counts as Counts;
  const pause = Math.max(0.5, watchers / QUESTIONS_A_SECOND);
  if (failed > 0) return { turn: 'halted', seconds: Math.max(5, pause) };
  const room = held > 0 ? Math.max(1, Math.floor(watchers / 4)) : 1;
  if (busy >= room) return { turn: 'wait', seconds: pause };
  return { turn: 'go', seconds: held > 0 ? SETTLING_SECONDS.others : SETTLING_SECONDS.first };
}
