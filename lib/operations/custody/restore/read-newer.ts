// The three places in which the time after a backup can be read: a later backup, the original's data and an exported log.
import fs from 'node:fs';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { asSearchable } from '@/lib/base/decode';
import { attempt, KeywardError } from '@/lib/base/errors';
import { namedRows, readBackup, type Backup, type Row } from '@/lib/operations/backup/backup-file';
import { markOf } from '@/lib/operations/backup/backup-names';
import { ENDING_ACTIONS, endingsAmong, type Ending } from '@/lib/operations/resume/endings';
import { auditRecord } from '@/lib/pure/schemas/audit';
import { time } from '@/lib/pure/schemas/common';
import { openArchive } from '@/lib/store/chain/archive';
import type { StoredEvent } from '@/lib/store/chain/event';
import { selectEvents } from '@/lib/store/chain/select-events';
import type { Sql } from '@/lib/store/db/database';
import { placeholders } from '@/lib/store/db/sql';
import type { Keyring } from '@/lib/store/keyring/keyring';
import { findSealedKeyring, openKeyring } from '@/lib/store/keyring/keyring-storage';
import { connect } from '../connect';
import type { Custody } from '../custody';
import { findKey, type HeldKey } from '../find-key';
import { loadConfig } from '../open-installation';

/** Whose a backup is, and its last event. */
export interface Head {
  mark: string;
  seq: number;
  at: number;
}

/** Nothing if it is another installation's. */
export type Reading = { upTo: number; endings: Ending[] } | undefined;

function archived(keyring: Keyring | undefined, archive: { id: string; events: string }): StoredEvent[] {
  const events = keyring && openArchive(keyring, archive);
  if (!events) throw new KeywardError('does_not_decrypt', 'An archive of its audit log does not decrypt.');
  return events;
}

/** Reads the whole file. With `after`, it also finds the endings since that backup. */
export async function readWithHead(
  file: string,
  masterKey: string,
  after?: Head,
): Promise<{ backup: Backup; head: Head; endings: Ending[] }> {
  const head = { mark: '', seq: 0, at: 0 };
  const endings: Ending[] = [];
  let keyring: Keyring | undefined;
  async function look(table: string, row: Row): Promise<void> {
    if (table === 'state') Object.assign(head, { seq: Number(row.audit_seq), at: Number(row.audit_at) });
    if (table === 'keyring') head.mark = markOf((keyring = await openKeyring(masterKey, String(row.value))));
    if (after && table === 'audit_events') endings.push(...endingsAmong([row as unknown as StoredEvent], after));
    if (after && table === 'audit_archives' && Number(row.last_seq) > after.seq)
      endings.push(...endingsAmong(archived(keyring, { id: String(row.id), events: String(row.events) }), after));
  }
  const backup = await readBackup(file, masterKey, async (batch, header) => {
    if (['state', 'keyring'].includes(batch.table) || (after && batch.table.startsWith('audit_')))
      for (const row of namedRows(batch, header)) await look(batch.table, row);
  });
  return { backup, head, endings };
}

export async function readLaterBackup(file: string, masterKey: HeldKey, after: Head): Promise<Reading> {
  const { backup, head, endings } = await readWithHead(file, masterKey.text, after);
  return head.mark === after.mark ? { upTo: Date.parse(backup.header.createdAt), endings } : undefined;
}

/** With queries that every release answers, since the original may be an older one and must not be upgraded. */
async function readDatabase(sql: Sql, masterKey: HeldKey, after: Head): Promise<Reading> {
  const upTo = Date.now();
  const sealed = await findSealedKeyring(sql);
  const keyring = sealed && (await openKeyring(masterKey.text, sealed.value));
  if (!keyring || markOf(keyring) !== after.mark) return undefined;
  const live = `WHERE action IN (${placeholders(ENDING_ACTIONS.length)}) AND (seq > ? OR at > ?)`;
  const endings = endingsAmong(
    await selectEvents(sql, live, [...ENDING_ACTIONS, after.seq, new Date(after.at)]),
    after,
  );
  const next =
    'SELECT id, events, last_seq AS "lastSeq" FROM audit_archives WHERE last_seq > ? ORDER BY first_seq LIMIT 1';
  for (let { seq } = after; ;) {
    const [archive] = await sql.all<{ id: string; events: string; lastSeq: number }>(next, [seq]);
    if (!archive) return { upTo, endings };
    endings.push(...endingsAmong(archived(keyring, archive), after));
    seq = archive.lastSeq;
  }
}

/** It writes nothing to that database. The original's own master key comes first, since it may have been replaced. */
export async function readInstallation(original: Custody, given: HeldKey, after: Head): Promise<Reading> {
  const masterKey = (await findKey(original, 'master')) ?? given;
  const { databaseUrl, databaseTimeoutSeconds: timeoutSeconds } = await loadConfig(original, masterKey);
  const database = databaseUrl ?? original.places.database;
  const { db } = await connect(original, { database, create: false, masterKey, patient: true, timeoutSeconds });
  try {
    return await readDatabase(db.sql, masterKey, after);
  } finally {
    await db.close();
  }
}

/** A tool on the way may have written its times in another zone. */
const exportedEvent = auditRecord.extend({ at: time });

export async function readExportedLog(file: string, after: Head): Promise<Reading> {
  const found = { upTo: 0, endings: [] as Ending[] };
  let [number, expected, isEmpty] = [0, after.seq + 1, true];
  const input = Readable.from(asSearchable(fs.createReadStream(file)));
  for await (const line of createInterface({ input, crlfDelay: Infinity })) {
    number++;
    if (!line.trim()) continue;
    const { data: event } = exportedEvent.safeParse(attempt((): unknown => JSON.parse(line)));
    if (!event)
      throw new KeywardError(
        'invalid_input',
        `Line ${number} is no audit event. Export the log as JSON Lines, with "keyward audit export --format jsonl".`,
      );
    const at = Number(event.at);
    isEmpty = false;
    found.endings.push(...endingsAmong([{ ...event, at, details: JSON.stringify(event.details) }], after));
    // An export with a filter has gaps, and shows nothing about the time past the first.
    if (event.seq === expected) [found.upTo, expected] = [at, expected + 1];
  }
  if (input.errored) throw input.errored;
  if (isEmpty) throw new KeywardError('invalid_input', 'It is empty, as after an export that failed.');
  return found;
}
