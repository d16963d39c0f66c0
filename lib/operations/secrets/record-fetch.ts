import { batched } from '@/lib/base/async';
import { DAY } from '@/lib/base/time';
import { hmacText, sameText, sha256Hex } from '@/lib/pure/crypto/hash';
import { actorOf, type Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { Repeat } from '@/lib/store/chain/repeats';
import { placeholders } from '@/lib/store/db/sql';
import { noSuchClient } from '@/lib/store/find-client';
import { auditKeyFor } from '@/lib/store/keyring/keyring';
import { oncePerStore, type Store } from '@/lib/store/store';
import { writeReads, type SqlTransaction } from '@/lib/store/write';
import type { Listing } from './list-versions';
import { readOf } from './release';
import { resealStale, type ReadVersion } from './versions';

/** So that no commit holds more than a few thousand events, a larger fetch has one of its own. */
const SHARING = { secrets: 100, fetches: 32 };

interface Fetch extends Listing {
  caller: Caller;
  format: string;
  /** Values that are at hand, in case they are under an old data key. */
  opened: ReadVersion[];
}

type LastFetch = Pick<Repeat, 'firstRead' | 'repeats'> & { id: string; proof: string };

const idOf = ({ client, caller }: Fetch): string => `${client.id}/${actorOf(caller).actor}`;

/** Returns false if the client has been deleted meanwhile. */
async function record(tx: SqlTransaction, fetch: Fetch, lastFetches: Map<string, LastFetch>): Promise<boolean> {
  const { caller, client, versions, format } = fetch;
  const [id, listed] = [idOf(fetch), [...versions.values()]];
  const event = { action: 'secret.export', ...about.client(client.name) } as const;
  const { seq, at } = tx.nextEvent();
  const digest = sha256Hex(listed.map(({ row }) => `${row.id}/${row.version}`).join());
  const what = `${id}/${Math.floor(at / DAY)}/${digest}`;
  // Keyed, so that no change to the database can pass off new values as a repeat.
  const proofOf = (firstRead: number, repeats: number): string =>
    hmacText(auditKeyFor(tx.keyring, seq), `fetch/${what}/${firstRead}/${repeats}`);

  const last = lastFetches.get(id);
  if (last && sameText(last.proof, proofOf(last.firstRead, last.repeats))) {
    const homes = new Set(listed.filter(({ home }) => home.id !== client.id).map(({ home }) => home.name));
    const includes = homes.size > 0 ? [...homes] : undefined;
    tx.record(caller, { ...event, details: { format, repeats: last.repeats, firstRead: last.firstRead, includes } });
    return true;
  }

  if ((await tx.sql.all('SELECT id FROM clients WHERE id = ?', [client.id])).length === 0) return false;
  for (const version of listed) tx.record(caller, readOf(client, version, 'export'));
  const repeats = tx.nextEvent().seq;
  tx.record(caller, { ...event, details: { format, names: [...versions.keys()] } });
  if (caller.kind !== 'key') return true;
  const proof = proofOf(seq, repeats);
  lastFetches.set(id, { id, firstRead: seq, repeats, proof });
  await tx.sql.run(
    last
      ? 'UPDATE last_fetches SET first_read = ?, seq = ?, proof = ?, client_id = ? WHERE id = ?'
      : 'INSERT INTO last_fetches (first_read, seq, proof, client_id, id) VALUES (?, ?, ?, ?, ?)',
    [seq, repeats, proof, client.id, id],
  );
  return true;
}

function recordAll(store: Store, fetches: Fetch[]): Promise<boolean[]> {
  return writeReads(store, fetches.length, async (tx) => {
    const rows = await tx.sql.all<LastFetch>(
      `SELECT id, first_read AS "firstRead", seq AS repeats, proof FROM last_fetches
       WHERE id IN (${placeholders(fetches.length)})`,
      fetches.map(idOf),
    );
    const [lastFetches, recorded] = [new Map(rows.map((row) => [row.id, row])), [] as boolean[]];
    for (const fetch of fetches) {
      recorded.push(await record(tx, fetch, lastFetches));
      await resealStale(tx, fetch.opened);
    }
    return recorded;
  });
}

const sharedRecord = oncePerStore((store) =>
  batched((fetches: Fetch[]) => recordAll(store, fetches), { deadline: store.db.queueDeadline, most: SHARING.fetches }),
);

/**
 * Puts a fetch on record: a read of each secret, and then one event for the whole. If this key has had the same versions
 * on the same day, that one event is all.
 */
export async function recordFetch(store: Store, fetch: Fetch): Promise<void> {
  const isLarge = fetch.versions.size > SHARING.secrets;
  const recorded = isLarge ? (await recordAll(store, [fetch]))[0] : await sharedRecord(store)(fetch);
  if (!recorded) throw noSuchClient(fetch.client.name);
}
