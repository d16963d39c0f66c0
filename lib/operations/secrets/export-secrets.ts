import { isKeywardError } from '@/lib/base/errors';
import { writeSecretsFile, type SecretsFile } from '@/lib/pure/formats/write-file';
import type { ClientRef, ExportFormat } from '@/lib/pure/schemas/secrets';
import { allowOnClient } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { Client } from '@/lib/store/db/database';
import { reloadClient } from '@/lib/store/find-client';
import { requirePlaintext } from '@/lib/store/keyring/seal-value';
import { requireRecentSignIn } from '@/lib/store/recent-sign-in';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { currentVersions, openVersionPlaintext, resealStale } from './versions';

/**
 * Releases all of a client's secrets as of one moment, in the shape that `render` gives them. If a value does not decrypt
 * or `render` refuses, none is released. Each secret gets a read of its own on record, so that its history is complete.
 */
export async function releaseAllPlaintext<T>(
  store: Store,
  caller: Caller,
  { client: name, format }: ClientRef & { format: string },
  render: (pairs: [string, string][], client: Client) => T,
): Promise<T> {
  const event = { action: 'secret.export', ...about.client(name) } as const;
  const known = await allowOnClient(store, caller, event.action, event);
  requireRecentSignIn(caller);
  try {
    return await write(store, async (tx) => {
      const client = await reloadClient(tx.orm, known);
      const rows = await currentVersions(tx.sql, client.id);
      const read = rows.map((row) => ({
        row,
        plaintext: requirePlaintext(openVersionPlaintext(tx.keyring, row), `Nothing was exported: ${name}/${row.name}`),
      }));
      const rendered = render(
        read.map(({ row, plaintext }) => [row.name, plaintext]),
        client,
      );
      await resealStale(tx, read);
      for (const row of rows)
        tx.record(caller, {
          action: 'secret.read',
          ...about.secret(name, row.name),
          details: { version: row.version, via: 'export' },
        });
      tx.record(caller, { ...event, details: { format, names: rows.map((row) => row.name) } });
      return rendered;
    });
  } catch (error) {
    if (isKeywardError(error, 'does_not_decrypt'))
      await store.writeShared((tx) =>
        tx.record(caller, { ...event, outcome: 'failed', details: { reason: error.code } }),
      );
    throw error;
  }
}

export function exportSecretsPlaintext(
  store: Store,
  caller: Caller,
  input: ClientRef & { format: ExportFormat },
): Promise<SecretsFile> {
  return releaseAllPlaintext(store, caller, input, (pairs) => writeSecretsFile(input.client, pairs, input.format));
}
