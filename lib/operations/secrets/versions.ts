import { pace } from '@/lib/base/pace';
import { newId } from '@/lib/pure/crypto/id';
import type { Due } from '@/lib/pure/schemas/secrets';
import type { Written } from '@/lib/pure/template';
import { about, type Actor } from '@/lib/store/chain/event';
import type { Client, Sql, SqlTime, SqlValue } from '@/lib/store/db/database';
import { explainClash } from '@/lib/store/db/errors';
import { type Condition, insertRows, where } from '@/lib/store/db/sql';
import { tracesOf } from '@/lib/store/keyring/digests';
import { SECRET_VALUES, storeEnvelopes } from '@/lib/store/keyring/envelope-columns';
import type { Keyring } from '@/lib/store/keyring/keyring';
import {
  type Opened,
  openPlaintext,
  requirePlaintext,
  sealValue,
  secretContext,
  type VersionPlace,
} from '@/lib/store/keyring/seal-value';
import { type Caller, nameOf } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { SqlTransaction, Transaction } from '@/lib/store/transaction';
import { freshKeyring } from '@/lib/store/write';

export interface VersionRow extends VersionPlace {
  id: string;
  value: string;
}

export const VERSION_COLUMNS = 'v.id, v.client_id AS "clientId", v.name, v.version, v.value, v.template';

export function openVersionPlaintext(keyring: Keyring, row: VersionRow): Opened {
  return openPlaintext(keyring, row.value, secretContext(row));
}

/** Outside a transaction, where another server may have made a new key since this one last looked. */
export async function openFreshPlaintext(store: Store, row: VersionRow): Promise<Opened> {
  const opened = openVersionPlaintext(store.keyring, row);
  return 'problem' in opened ? openVersionPlaintext(await freshKeyring(store), row) : opened;
}

export interface DueColumns {
  dueAt: Date | SqlTime | null;
  dueReason: string | null;
  changeEveryDays: number | null;
}

export function dueOf({ dueAt, dueReason, changeEveryDays }: DueColumns): { due?: Due } {
  if (dueAt === null) return {};
  // A renamed secret has a date beside its interval, because that was counting already.
  const reason = dueReason === 'date' && changeEveryDays ? 'interval' : (dueReason as Due['reason']);
  return { due: { at: new Date(dueAt).toISOString(), reason, everyDays: changeEveryDays } };
}

export type CurrentVersion = VersionRow &
  DueColumns & { keyVersion: number; note: string; updatedAt: SqlTime; notSensitive: boolean | number | null };

export const sensitiveOf = ({ notSensitive }: Pick<CurrentVersion, 'notSensitive'>): { sensitive?: false } =>
  notSensitive ? { sensitive: false } : {};

/** The newest version of each secret of a client that is not deleted, by name. `only` is a condition on `s`. */
export async function currentVersions(sql: Sql, clientId: string, only: Condition): Promise<CurrentVersion[]> {
  const [conditions, parameters] = where(['s.client_id = ? AND s.deleted_at IS NULL', clientId], only);
  const rows = await sql.all<CurrentVersion>(
    `SELECT ${VERSION_COLUMNS}, v.key_version AS "keyVersion", s.note, s.updated_at AS "updatedAt",
      s.not_sensitive AS "notSensitive",
       s.due_at AS "dueAt", s.due_reason AS "dueReason", s.change_every_days AS "changeEveryDays" FROM secrets s
     JOIN client_secrets v ON v.client_id = s.client_id AND v.name = s.name AND v.version = s.version
     ${conditions} ORDER BY s.name`,
    parameters,
  );
  // An envelope is bound to the id in its row, and whoever controls the database controls what matches.
  return rows.filter((row) => row.clientId === clientId);
}

/** Gives a client its next revision, and returns that. Those that include it get one too, since their values change. */
export async function touchClient({ sql, now }: Transaction, clientId: string): Promise<number> {
  const touch = 'UPDATE clients SET revision = revision + 1, updated_at = ? WHERE id';
  await sql.run(`${touch} = ?`, [now, clientId]);
  await sql.run(`${touch} IN (SELECT client_id FROM includes WHERE included_id = ?)`, [now, clientId]);
  const [row] = await sql.all<{ revision: number }>('SELECT revision FROM clients WHERE id = ?', [clientId]);
  return row?.revision ?? 0;
}

export interface NewValue extends Written {
  name: string;
  /** For its event. */
  details?: Record<string, string | number | undefined>;
  /** Whoever has typed it, if that is not the caller. They hold it. */
  author?: Actor;
}

/**
 * Adds a version to each secret, creating it or bringing it back as needed, and records each write. `after` is the
 * secret's newest version so far, deleted or not, or 0.
 */
export async function addVersions(
  tx: Transaction,
  caller: Caller,
  client: Pick<Client, 'id' | 'name'>,
  revision: number,
  versions: readonly (NewValue & { after: number })[],
): Promise<void> {
  const { sql, keyring, now } = tx;
  const rows: SqlValue[][] = [];
  const heads: SqlValue[][] = [];
  for (const { name, plaintext, template, after, details, author } of versions) {
    await pace(true);
    const version = after + 1;
    const subject = about.secret(client.name, name);
    tx.record(author ?? caller, { action: 'secret.write', ...subject, details: { version, ...details } });
    const value = sealValue(keyring, plaintext, secretContext({ clientId: client.id, name, version, template }));
    const { digest, sketch } = tracesOf(keyring, name, { plaintext, template });
    const place = [client.id, name, version];
    const by = author?.actorName ?? nameOf(caller);
    rows.push([newId(), ...place, keyring.current, now, by, value, template || null, digest, sketch]);
    heads.push([newId(), ...place, '', now, revision, template ? null : digest]);
  }
  await insertRows(
    sql,
    'client_secrets',
    [
      'id',
      'client_id',
      'name',
      'version',
      'key_version',
      'created_at',
      'created_by',
      'value',
      'template',
      'digest',
      'sketch',
    ],
    rows,
  ).catch(explainClash);
  const [onClash, given] =
    sql.dialect === 'mysql'
      ? ['ON DUPLICATE KEY UPDATE', (column: string) => `${column} = VALUES(${column})`]
      : ['ON CONFLICT (client_id, name) DO UPDATE SET', (column: string) => `${column} = excluded.${column}`];
  await insertRows(
    sql,
    'secrets',
    ['id', 'client_id', 'name', 'version', 'note', 'updated_at', 'revision', 'digest'],
    heads,
    // A name that is used again is sensitive again. MySQL assigns in order, so that comes first.
    `${onClash} not_sensitive = CASE WHEN secrets.deleted_at IS NULL THEN secrets.not_sensitive END,
      ${['version', 'updated_at', 'revision', 'digest'].map(given).join(', ')}, deleted_at = NULL`,
  );
}

export interface ReadVersion {
  row: VersionRow;
  plaintext: string;
  /** Of the data key that it was under. */
  keyVersion: number;
}

/** If it did not decrypt, `label` names it in the error. */
export function requireReadPlaintext({ row, opened }: { row: VersionRow; opened: Opened }, label: string): ReadVersion {
  return {
    row,
    plaintext: requirePlaintext(opened, label),
    keyVersion: 'keyVersion' in opened ? opened.keyVersion : 0,
  };
}

/** Moves values that were just read to the current data key, if they are not under it. */
export async function resealStale(tx: SqlTransaction, read: readonly ReadVersion[]): Promise<void> {
  const { keyring } = tx;
  const stale = read.filter(({ keyVersion }) => keyVersion !== keyring.current);
  if (stale.length === 0) return;
  const resealed: [string, string][] = [];
  for (const { row, plaintext } of stale) {
    await pace(true);
    resealed.push([row.id, sealValue(keyring, plaintext, secretContext(row))]);
  }
  await storeEnvelopes(tx.sql, SECRET_VALUES, keyring.current, resealed);
}
