// 0.1.0 could commit the first statements of a write on a stalled PostgreSQL. This finds what that leaves.
import { isKeywardError } from '@/lib/base/errors';
import { openArchive } from '@/lib/store/chain/archive';
import { linkAfter, signEvent } from '@/lib/store/chain/chain';
import type { StoredEvent } from '@/lib/store/chain/event';
import { selectEvents } from '@/lib/store/chain/select-events';
import type { Connection, Sql } from '@/lib/store/db/database';
import type { Keyring } from '@/lib/store/keyring/keyring';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { freshKeyring, readState } from '@/lib/store/write';
import { findUnrecordedVersions, VERSIONS, type StoredVersion } from './unrecorded-versions';

/** Events that lie where the next ones must go. */
export interface Blockage {
  firstSeq: number;
  last: StoredEvent;
  /** They continue the chain, so Keyward wrote them. */
  signed: boolean;
}

export interface HalfWrites {
  /** While there is one, no event can be written, so nothing can be read or changed. */
  blockage: Blockage | undefined;
  /** Stored, but newer than their secret knows. The secret's next write needs that number. */
  stranded: StoredVersion[];
  /** Part of their secret, but in no event. */
  unrecorded: StoredVersion[];
  /** Events that were put in an archive, and not taken out of the table. */
  archivedTwice: { firstSeq: number; lastSeq: number } | undefined;
}

export async function findBlockage(sql: Sql, keyring: Keyring): Promise<Blockage | undefined> {
  const head = await readState(sql);
  let blockage: Blockage | undefined;
  for (;;) {
    const after = blockage?.last.seq ?? head.seq;
    // The head is asked again, because a healthy writer may have moved it since.
    const rest = 'WHERE seq > ? AND (SELECT audit_seq FROM state) = ? ORDER BY seq LIMIT 500';
    const events = await selectEvents(sql, rest, [after, head.seq]);
    for (const event of events) {
      if (event.seq !== (blockage?.last.seq ?? head.seq) + 1) return blockage;
      const follows = event.hmac === signEvent(keyring, blockage?.last.hmac ?? linkAfter(keyring, head), event);
      blockage = { firstSeq: head.seq + 1, last: event, signed: (blockage?.signed ?? true) && follows };
    }
    if (events.length === 0) return blockage;
  }
}

export function findStranded(sql: Sql): Promise<StoredVersion[]> {
  return sql.all(
    `${VERSIONS} LEFT JOIN secrets s ON s.client_id = v.client_id AND s.name = v.name
     WHERE s.id IS NULL OR v.version > s.version ORDER BY v.id`,
  );
}

export async function findArchivedTwice(
  { orm, sql }: Connection,
  keyring: Keyring,
): Promise<HalfWrites['archivedTwice']> {
  const archive = await orm.auditArchive.findFirst({ orderBy: { firstSeq: 'desc' } });
  if (!archive) return undefined;
  const firstSeq = Number(archive.firstSeq);
  const lastSeq = Number(archive.lastSeq);
  const live = await selectEvents(sql, 'WHERE seq >= ? AND seq <= ? ORDER BY seq', [firstSeq, lastSeq]);
  const same = live.length > 0 && JSON.stringify(live) === JSON.stringify(openArchive(keyring, archive));
  return same ? { firstSeq, lastSeq } : undefined;
}

export async function findHalfWrites(store: Store, caller: Caller): Promise<HalfWrites> {
  await allow(store, caller, 'audit.view');
  const { db } = store;
  const keyring = await freshKeyring(store);
  const blockage = await findBlockage(db.sql, keyring);
  const stranded = await findStranded(db.sql);
  const unrecorded = await findUnrecordedVersions(store, blockage?.signed ? blockage.last.seq : 0).catch(
    (error: unknown) => {
      // With an archive that does not open, which verification reports, nobody can say what is on record.
      if (isKeywardError(error, 'does_not_decrypt')) return [];
      throw error;
    },
  );
  const strandedIds = new Set(stranded.map(({ id }) => id));
  return {
    blockage,
    stranded,
    unrecorded: unrecorded.filter(({ id }) => !strandedIds.has(id)),
    archivedTwice: await findArchivedTwice(db, keyring),
  };
}

/** The subject of a sentence, with its verb. */
export function eventsAre(first: number, last: number): string {
  return first === last ? `Event ${first} is` : `Events ${first} to ${last} are`;
}

export function describeHalfWrites({ blockage, stranded, unrecorded, archivedTwice }: HalfWrites): string[] {
  const label = ({ client, name, version }: StoredVersion): string => `${client}/${name} version ${version}`;
  return [
    blockage &&
      `${eventsAre(blockage.firstSeq, blockage.last.seq)} past the end of the audit chain${blockage.signed ? '' : ', unsigned'}, so no secret can be read or written.`,
    ...stranded.map((row) => `${label(row)} was stored but never took effect, so that secret cannot be written.`),
    ...unrecorded.map((row) => `${label(row)} took effect with no audit event.`),
    archivedTwice && `${eventsAre(archivedTwice.firstSeq, archivedTwice.lastSeq)} both live and archived.`,
  ].filter((line) => line !== undefined);
}
