import { KeywardError } from '@/lib/base/errors';
import { pace } from '@/lib/base/pace';
import { plural, someNames } from '@/lib/base/text';
import { envelopeColumns, SECRET_VALUES } from '@/lib/store/keyring/envelope-columns';
import type { Keyring } from '@/lib/store/keyring/keyring';
import { openKeyring } from '@/lib/store/keyring/keyring-storage';
import { openPlaintext, rowContext, secretContext } from '@/lib/store/keyring/seal-value';
import { namedRows, readBackup, type Row } from './backup-file';

export interface BackupCheck {
  madeAt: string;
  rows: number;
  envelopes: number;
  /** Which envelopes do not decrypt, if any. The file can be restored all the same. */
  problem: string | null;
}

const MOST_NAMED = 20;

function contextOf(table: string, column: string, row: Row): string {
  if (table !== SECRET_VALUES.table) return rowContext(table, String(row.id), column);
  const clientId = String(row.client_id);
  const name = String(row.name);
  return secretContext({ clientId, name, version: Number(row.version), template: Boolean(row.template) });
}

/** Reads a backup to its end, and decrypts every envelope with the keyring that is in it. `onBatch` may throw to stop it. */
export async function checkBackup(file: string, masterKey: string, onBatch?: () => void): Promise<BackupCheck> {
  let keyring: Keyring | undefined;
  let envelopes = 0;
  let unreadable = 0;
  const clients = new Map<unknown, string>();
  const named: string[] = [];

  async function look(table: string, row: Row): Promise<void> {
    if (table === 'keyring') keyring = await openKeyring(masterKey, String(row.value));
    if (table === 'clients') clients.set(row.id, String(row.name));
    const column = envelopeColumns.find((one) => one.table === table)?.column;
    if (!column || !keyring) return;
    await pace();
    envelopes++;
    if ('plaintext' in openPlaintext(keyring, String(row[column]), contextOf(table, column, row))) return;
    if (++unreadable > MOST_NAMED) return;
    const isSecret = table === SECRET_VALUES.table;
    named.push(
      isSecret ? `${clients.get(row.client_id)}/${row.name} version ${row.version}` : `row ${row.id} of ${table}`,
    );
  }

  const { header, rows } = await readBackup(file, masterKey, async (batch, described) => {
    onBatch?.();
    const { table } = batch;
    if (!['keyring', 'clients'].includes(table) && !envelopeColumns.some((one) => one.table === table)) return;
    for (const row of namedRows(batch, described)) await look(table, row);
  });
  if (!keyring) throw new KeywardError('invalid_input', `${file} holds no keyring, so nothing in it can be read.`);
  const problem = `${unreadable.toLocaleString('en-US')} of ${plural(envelopes, 'envelope')} did not decrypt: ${someNames(named)}${unreadable > MOST_NAMED ? ', and others' : ''}.`;
  return { madeAt: header.createdAt, rows, envelopes, problem: unreadable > 0 ? problem : null };
}
