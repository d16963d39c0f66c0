// A job that logs in and fetches every minute would write a million events a year. The first time is an event. Its
// repeats are counted in a row, which commits before any value leaves, and become one event with the time of each.
import { attempt } from '@/lib/base/errors';
import { HOUR, isWithinLast, SECOND } from '@/lib/base/time';
import { hmacText, sameText, sha256Hex } from '@/lib/pure/crypto/hash';
import { auditKeyFor } from '@/lib/store/keyring/keyring';
import type { Caller } from '@/lib/store/rights/caller';
import type { SqlTransaction } from '@/lib/store/transaction';
import { detailsOf, type Happening, type StoredEvent } from './event';

/** After so long a silence, the next time is an event of its own again. */
export const TALLY_ENDS_AFTER = HOUR;
/** The longest that a repeat waits for its event. */
export const TALLY_WAITS = 2 * HOUR;
/** An event keeps 500 characters of a detail. */
const MOST_CHARACTERS = 490;

interface Counted {
  caller: Caller;
  event: Happening;
  /** The event that began it, whose audit key signs it. */
  seq: number;
  lastAt: number;
  /** When the first of those that wait was, and how many seconds after it each later one. */
  since?: number;
  seconds: number[];
}

interface Row {
  id: string;
  counted: string;
  proof: string;
}

const proofOf = ({ keyring }: SqlTransaction, id: string, seq: number, counted: string): string =>
  hmacText(auditKeyFor(keyring, seq), `tally/${id}/${counted}`);

/** Nothing for a row that Keyward did not write, which must neither enter the chain nor stand in for an event. */
function open(tx: SqlTransaction, { id, counted, proof }: Row): Counted | undefined {
  return attempt(() => {
    const found = JSON.parse(counted) as Counted;
    return sameText(proof, proofOf(tx, id, found.seq, counted)) ? found : undefined;
  });
}

async function save(tx: SqlTransaction, id: string, exists: boolean, tally: Counted): Promise<void> {
  const counted = JSON.stringify(tally);
  await tx.sql.run(
    exists
      ? 'UPDATE audit_tallies SET counted = ?, proof = ?, last_at = ?, since = ? WHERE id = ?'
      : 'INSERT INTO audit_tallies (counted, proof, last_at, since, id) VALUES (?, ?, ?, ?, ?)',
    [
      counted,
      proofOf(tx, id, tally.seq, counted),
      new Date(tally.lastAt),
      tally.since ? new Date(tally.since) : null,
      id,
    ],
  );
}

const gapsOf = ({ seconds }: Counted): string => seconds.map((second, at) => second - (seconds[at - 1] ?? 0)).join(' ');

/** The details by which an event stands for several times. */
export function countedIn(event: StoredEvent): { count?: number; since?: string; gaps?: string } {
  const { count, since, gaps } = detailsOf(event);
  const isCounted = typeof count === 'number' && typeof since === 'string';
  return isCounted ? { count, since, gaps: typeof gaps === 'string' ? gaps : undefined } : {};
}

/** Records the repeats that wait, and returns the tally without them. */
function file(tx: SqlTransaction, tally: Counted): Counted {
  const { caller, event, since, seconds } = tally;
  if (since === undefined) return tally;
  const when = { count: seconds.length + 1, since: new Date(since).toISOString(), gaps: gapsOf(tally) || undefined };
  tx.record(caller, { ...event, details: { ...event.details, ...when } });
  return { ...tally, since: undefined, seconds: [] };
}

/**
 * `tx.record` for what a trust's job does again and again. `once` are details that differ each time, which only the
 * first event has. `scope` is a name by which `endTallies` finds it.
 */
export async function recordOrCount(
  tx: SqlTransaction,
  caller: Caller,
  event: Happening,
  { scope = '', once }: { scope?: string; once?: Happening['details'] },
): Promise<void> {
  const whole = { ...event, details: { ...event.details, ...once } };
  if (caller.kind !== 'trust') return tx.record(caller, whole);
  const { kind, id: trust, name, job, ip, loan } = caller;
  const same = { caller: { kind, id: trust, name, job, ip, loan }, event };
  const id = `${scope}/${sha256Hex(JSON.stringify(same)).slice(0, 32)}`;
  const [row] = await tx.sql.all<Row>('SELECT id, counted, proof FROM audit_tallies WHERE id = ?', [id]);
  let tally = row && open(tx, row);
  const { seq, at } = tx.nextEvent();
  if (!tally || at < tally.lastAt || !isWithinLast(TALLY_ENDS_AFTER, new Date(tally.lastAt))) {
    if (tally) file(tx, tally);
    tx.record(caller, whole);
    return save(tx, id, Boolean(row), { ...same, seq, lastAt: at, seconds: [] });
  }
  if (gapsOf(tally).length > MOST_CHARACTERS) tally = file(tx, tally);
  const seconds = tally.since === undefined ? [] : [...tally.seconds, Math.round((at - tally.since) / SECOND)];
  await save(tx, id, true, { ...tally, lastAt: at, since: tally.since ?? at, seconds });
}

export type Where = [condition: string, ...parameters: (string | Date)[]];

/** Records what waits in these tallies, and returns their ids. With `end` they are removed. */
export async function fileTallies(
  tx: SqlTransaction,
  [condition, ...parameters]: Where,
  { end, limit }: { end: boolean; limit?: number },
): Promise<string[]> {
  const text = `SELECT id, counted, proof FROM audit_tallies WHERE ${condition} ORDER BY id ${limit ? `LIMIT ${limit}` : ''}`;
  const rows = await tx.sql.all<Row>(text, parameters);
  for (const row of rows) {
    const tally = open(tx, row);
    const emptied = tally && file(tx, tally);
    if (emptied && !end) await save(tx, row.id, true, emptied);
    else await tx.sql.run('DELETE FROM audit_tallies WHERE id = ?', [row.id]);
  }
  return rows.map(({ id }) => id);
}

/** Before an event that their repeats must come before. The sign after `/` is `0`. */
export async function endTallies(tx: SqlTransaction, scope: string): Promise<void> {
  await fileTallies(tx, ['id > ? AND id < ?', `${scope}/`, `${scope}0`], { end: true });
}
