import { batched } from '@/lib/base/async';
import { readOf } from '@/lib/operations/secrets/release';
import { resealStale, type ReadVersion } from '@/lib/operations/secrets/versions';
import { about, type Happening } from '@/lib/store/chain/event';
import { endTallies, recordOrCount } from '@/lib/store/chain/tallies';
import { actorOf, type Caller } from '@/lib/store/rights/caller';
import { noSuchClient } from '@/lib/store/rights/find-client';
import { oncePerStore, type Store } from '@/lib/store/store';
import type { SqlTransaction } from '@/lib/store/transaction';
import { sharingCommits, writeReads } from '@/lib/store/write';
import { findLastFetches, LastFetch, type Reads } from './last-fetch';
import type { Listing } from './list-versions';

/** So that no commit holds more than a few thousand events, a larger fetch has one of its own. */
const SHARING = { secrets: 100, fetches: 32 };

interface Fetch extends Listing {
  caller: Caller;
  format: string;
  /** Values that are at hand, in case they are under an old data key. */
  opened: ReadVersion[];
}

const idOf = ({ client, caller }: Fetch): string => `${client.id}/${actorOf(caller).actor}`;

/** Returns false if the client has been deleted meanwhile. */
async function record(tx: SqlTransaction, fetch: Fetch, last: LastFetch): Promise<boolean> {
  const { caller, client, versions, format, personal } = fetch;
  const listed = [...versions.values()];
  const event = { action: 'secret.export', ...about.client(client.name) } as const;
  function repeatOf(reads: Reads): Happening {
    const homes = new Set(listed.filter(({ home }) => home.id !== client.id).map(({ home }) => home.name));
    return { ...event, details: { format, ...reads, includes: homes.size > 0 ? [...homes] : undefined } };
  }
  const same = last.same();
  if (same) {
    await recordOrCount(tx, caller, repeatOf(same), { scope: idOf(fetch) });
    return true;
  }

  const base = await last.base();
  if (!base && (await tx.sql.all('SELECT id FROM clients WHERE id = ?', [client.id])).length === 0) return false;
  // A reader of the log takes a repeat to be of the latest fetch before it.
  if (caller.kind === 'trust') await endTallies(tx, idOf(fetch));
  const inPart = base && base.newer.length <= listed.length / 2 && base;
  const first = tx.nextEvent().seq;
  for (const version of inPart ? inPart.newer : listed) tx.record(caller, readOf(client, version, 'export'));
  const { seq } = tx.nextEvent();
  const reads = inPart ? { ...inPart.reads, firstNewer: first, newerUpTo: seq } : { repeats: seq, firstRead: first };
  if (inPart) tx.record(caller, repeatOf(reads));
  else
    tx.record(caller, {
      ...event,
      details: { format, names: [...versions.keys()], personal: personal && [...personal.keys()] },
    });
  if (caller.kind === 'key' || caller.kind === 'trust') await last.save(client.id, reads);
  return true;
}

function recordAll(store: Store, fetches: Fetch[]): Promise<boolean[]> {
  // A database server keeps up with the events of fetches, and there the inbox would only leave dead rows.
  const crowd = fetches.length > 1 && store.db.sql.dialect === 'sqlite';
  return writeReads(store, crowd, async (tx) => {
    const found = await findLastFetches(tx.sql, fetches.map(idOf));
    const recorded: boolean[] = [];
    for (const fetch of fetches) {
      recorded.push(await record(tx, fetch, new LastFetch(tx, found, idOf(fetch), [...fetch.versions.values()])));
      await resealStale(tx, fetch.opened);
    }
    return recorded;
  });
}

const sharedRecord = oncePerStore((store) =>
  batched((fetches: Fetch[]) => recordAll(store, fetches), { ...sharingCommits(store.db), most: SHARING.fetches }),
);

/** They wait here, so that a crowd of them does not fill the line in which every other write waits. */
const recordAlone = oncePerStore((store) => {
  const usual = store.db.queueDeadline;
  const deadline = usual && { ...usual, milliseconds: 4 * usual.milliseconds };
  return batched((fetches: Fetch[]) => recordAll(store, fetches), { deadline, most: 1 });
});

/**
 * Puts a fetch on record: a read of each secret, and then one event for the whole. Versions that this key has had on
 * the same day need no read of their own.
 */
export async function recordFetch(store: Store, fetch: Fetch): Promise<void> {
  const isLarge = fetch.versions.size > SHARING.secrets;
  const recorded = await (isLarge ? recordAlone : sharedRecord)(store)(fetch);
  if (!recorded) throw noSuchClient(fetch.client.name);
}
