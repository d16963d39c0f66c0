import { chunks } from '@/lib/base/async';
import type { FoundSecrets } from '@/lib/pure/formats/entries';
import type { ClientRef, ImportChoices, ImportResult } from '@/lib/pure/schemas/secrets';
import { allowOnClient } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { Connection } from '@/lib/store/db/database';
import { placeholders } from '@/lib/store/db/sql';
import { reloadClient } from '@/lib/store/find-client';
import type { Keyring } from '@/lib/store/keyring/keyring';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { addVersions, currentVersions, openVersionPlaintext } from './versions';

interface Import extends ClientRef, ImportChoices {
  bytes: Uint8Array;
  dryRun: boolean;
}

async function compare(
  { sql }: Connection,
  keyring: Keyring,
  clientId: string,
  { plaintexts, ...told }: FoundSecrets,
): Promise<ImportResult> {
  const result: ImportResult = { added: [], changed: [], unchanged: [], ...told };
  for (const names of chunks([...plaintexts.keys()], 100)) {
    const rows = await currentVersions(sql, clientId, `AND s.name IN (${placeholders(names.length)})`, names);
    const stored = new Map(rows.map((row) => [row.name, openVersionPlaintext(keyring, row)]));
    for (const name of names) {
      const opened = stored.get(name);
      if (!opened) result.added.push(name);
      else
        result['plaintext' in opened && opened.plaintext === plaintexts.get(name) ? 'unchanged' : 'changed'].push(name);
    }
  }
  return result;
}

/** All or nothing. A dry run gives the same result and stores nothing. */
export async function importSecrets(
  store: Store,
  caller: Caller,
  { client: clientName, bytes, dryRun, ...choices }: Import,
): Promise<ImportResult> {
  const client = await allowOnClient(store, caller, 'secret.import', about.client(clientName));
  const entries = await store.readFile(bytes, choices);
  return write(store, async (tx) => {
    await reloadClient(tx.orm, client);
    const result = await compare(tx, tx.keyring, client.id, entries);
    if (dryRun) return result;
    const { added, changed, unchanged } = result;
    const heads = await tx.sql.all<{ name: string; version: number }>(
      'SELECT name, version FROM secrets WHERE client_id = ?',
      [client.id],
    );
    const newest = new Map(heads.map(({ name, version }) => [name, version]));
    const versions = [...added, ...changed].map((name) => ({
      name,
      plaintext: entries.plaintexts.get(name) ?? '',
      after: newest.get(name) ?? 0,
    }));
    await addVersions(tx, caller, client, versions, { via: 'import' });
    tx.record(caller, {
      action: 'secret.import',
      ...about.client(clientName),
      details: { added, changed, unchanged: unchanged.length },
    });
    return result;
  });
}
