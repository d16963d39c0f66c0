import { newId } from '@/lib/pure/crypto/id';
import { nameOf, type Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { Client, Sql, SqlTime, SqlValue } from '@/lib/store/db/database';
import { explainClash } from '@/lib/store/db/errors';
import { insertRows } from '@/lib/store/db/sql';
import { SECRET_VALUES, storeEnvelopes } from '@/lib/store/keyring/envelope-columns';
import type { Keyring } from '@/lib/store/keyring/keyring';
import { openPlaintext, sealValue, secretContext, type Opened } from '@/lib/store/keyring/seal-value';
import type { Transaction } from '@/lib/store/write';

export interface VersionRow {
  id: string;
  clientId: string;
  name: string;
  version: number;
  keyVersion: number;
  value: string;
}

export const VERSION_COLUMNS =
  'v.id, v.client_id AS "clientId", v.name, v.version, v.key_version AS "keyVersion", v.value';

export function openVersionPlaintext(keyring: Keyring, row: VersionRow): Opened {
  return openPlaintext(keyring, row.value, secretContext(row.clientId, row.name, row.version));
}

export type CurrentVersion = VersionRow & { note: string; updatedAt: SqlTime };

/** The newest version of each secret of a client that is not deleted, by name. `rest` adds conditions on `s`. */
export async function currentVersions(
  sql: Sql,
  clientId: string,
  rest = '',
  parameters: SqlValue[] = [],
  limit?: number,
): Promise<CurrentVersion[]> {
  const rows = await sql.all<CurrentVersion>(
    `SELECT ${VERSION_COLUMNS}, s.note, s.updated_at AS "updatedAt" FROM secrets s
     JOIN client_secrets v ON v.client_id = s.client_id AND v.name = s.name AND v.version = s.version
     WHERE s.client_id = ? AND s.deleted_at IS NULL ${rest} ORDER BY s.name ${limit ? `LIMIT ${limit}` : ''}`,
    [clientId, ...parameters],
  );
  // An envelope is bound to the id in its row, and whoever controls the database controls what matches.
  return rows.filter((row) => row.clientId === clientId);
}

export async function touchClient(tx: Transaction, clientId: string): Promise<void> {
  await tx.sql.run('UPDATE clients SET revision = revision + 1, updated_at = ? WHERE id = ?', [tx.now, clientId]);
}

interface NewVersion {
  name: string;
  plaintext: string;
  /** The secret's newest version so far, deleted or not, or 0. */
  after: number;
}

/** Adds a version to each secret, creating it or bringing it back as needed, and records each write. */
export async function addVersions(
  tx: Transaction,
  caller: Caller,
  client: Pick<Client, 'id' | 'name'>,
  versions: readonly NewVersion[],
  details: Record<string, string | number> = {},
): Promise<void> {
  const { sql, keyring, now } = tx;
  const rows = versions.map(({ name, plaintext, after }) => {
    const version = after + 1;
    tx.record(caller, { action: 'secret.write', ...about.secret(client.name, name), details: { version, ...details } });
    return [
      newId(),
      client.id,
      name,
      version,
      keyring.current,
      now,
      nameOf(caller),
      sealValue(keyring, plaintext, secretContext(client.id, name, version)),
    ];
  });
  await insertRows(
    sql,
    'client_secrets',
    ['id', 'client_id', 'name', 'version', 'key_version', 'created_at', 'created_by', 'value'],
    rows,
  ).catch(explainClash);
  await insertRows(
    sql,
    'secrets',
    ['id', 'client_id', 'name', 'version', 'note', 'updated_at'],
    versions.map(({ name, after }) => [newId(), client.id, name, after + 1, '', now]),
    sql.dialect === 'mysql'
      ? 'ON DUPLICATE KEY UPDATE version = VALUES(version), updated_at = VALUES(updated_at), deleted_at = NULL'
      : 'ON CONFLICT (client_id, name) DO UPDATE SET version = excluded.version, updated_at = excluded.updated_at, deleted_at = NULL',
  );
  if (versions.length > 0) await touchClient(tx, client.id);
}

/** Moves values that were just read to the current data key, if they are not under it. */
export async function resealStale(
  tx: Transaction,
  read: readonly { row: VersionRow; plaintext: string }[],
): Promise<void> {
  const { keyring } = tx;
  const stale = read.filter(({ row }) => row.keyVersion !== keyring.current);
  if (stale.length === 0) return;
  const resealed = stale.map(({ row, plaintext }): [string, string] => [
    row.id,
    sealValue(keyring, plaintext, secretContext(row.clientId, row.name, row.version)),
  ]);
  await storeEnvelopes(tx.sql, SECRET_VALUES, keyring.current, resealed);
}
