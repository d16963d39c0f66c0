import { KeywardError } from '@/lib/base/errors';
import { pace } from '@/lib/base/pace';
import { openArchive } from '@/lib/store/chain/archive';
import type { StoredEvent } from '@/lib/store/chain/event';
import { selectEvents } from '@/lib/store/chain/select-events';
import type { Connection } from '@/lib/store/db/database';
import type { Keyring } from '@/lib/store/keyring/keyring';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';

export const EVENT_BATCH = 500;

interface Batch {
  events: StoredEvent[];
  /** Where it ends, unless there is nothing more. */
  lastSeq?: number;
  /** It is an archive that does not open. */
  problem?: KeywardError;
}

/** An event moves from the inbox to the table, and on to an archive. Looking in that order misses none on its way. */
export async function eventsAfter(
  { orm, sql }: Connection,
  keyring: () => Keyring | Promise<Keyring>,
  after: number,
  lastSeq: number,
): Promise<Batch> {
  const rest = `WHERE seq > ? AND seq <= ? ORDER BY seq LIMIT ${EVENT_BATCH}`;
  let events = await selectEvents(sql, `WHERE seq = ?`, [after + 1], 'audit_inbox');
  if (events.length > 0) events = await selectEvents(sql, rest, [after, lastSeq], 'audit_inbox');
  if (events[0]?.seq !== after + 1) events = await selectEvents(sql, rest, [after, lastSeq]);
  const firstLive = events[0]?.seq ?? lastSeq + 1;
  const archive =
    firstLive > after + 1 &&
    (await orm.auditArchive.findFirst({
      where: { lastSeq: { gt: after }, firstSeq: { lt: firstLive } },
      orderBy: { firstSeq: 'asc' },
    }));
  if (archive) {
    const archived = openArchive(await keyring(), archive);
    const message = `The archive of events ${archive.firstSeq} to ${archive.lastSeq} does not decrypt.`;
    if (!archived)
      return { events: [], lastSeq: Number(archive.lastSeq), problem: new KeywardError('does_not_decrypt', message) };
    events = archived.filter(({ seq }) => seq > after && seq <= lastSeq);
  }
  return { events, lastSeq: events.at(-1)?.seq };
}

/** Every event up to `lastSeq`, oldest first and archives included, a batch at a time. It writes nothing. */
export async function* walkEvents(store: Store, lastSeq: number, afterSeq = 0): AsyncGenerator<StoredEvent[]> {
  for (let after = afterSeq; after < lastSeq; await pace()) {
    const batch = await eventsAfter(store.db, () => freshKeyring(store), after, lastSeq);
    if (batch.problem) throw batch.problem;
    if (batch.lastSeq === undefined) return;
    yield batch.events;
    after = batch.lastSeq;
  }
}

/** The archived events alone, from the archive that has those after `afterSeq`. One that does not open is passed over, and verification names it. */
export async function* walkArchives(store: Store, afterSeq = 0): AsyncGenerator<StoredEvent[]> {
  for (let after = 0n; ; await pace()) {
    const where = { firstSeq: { gt: after }, lastSeq: { gt: afterSeq } };
    const archive = await store.db.orm.auditArchive.findFirst({ where, orderBy: { firstSeq: 'asc' } });
    if (!archive) return;
    yield openArchive(await freshKeyring(store), archive) ?? [];
    after = archive.firstSeq;
  }
}
