import { writeSecretsFile, type SecretsFile } from '@/lib/pure/formats/write-file';
import type { ClientRef, ExportFormat } from '@/lib/pure/schemas/secrets';
import { allowOnClient } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { Client } from '@/lib/store/db/database';
import { reloadClient } from '@/lib/store/find-client';
import { requireRecentSignIn } from '@/lib/store/recent-sign-in';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { ClientView } from './client-view';
import { recordingFailure, recordReads, requireFilledPlaintext } from './release';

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
  return write(store, async (tx) => {
    const client = await reloadClient(tx.orm, known);
    const view = await ClientView.within(tx, known);
    const names = await view.loadAll();
    await recordReads(tx, caller, view, view.heldFor(names), { label: 'Nothing was exported: ', via: () => 'export' });
    tx.record(caller, { ...event, details: { format, names } });
    return render(
      names.map((secret) => [secret, requireFilledPlaintext(view, secret)]),
      client,
    );
  }).catch(recordingFailure(store, caller, event));
}

export function exportSecretsPlaintext(
  store: Store,
  caller: Caller,
  input: ClientRef & { format: ExportFormat },
): Promise<SecretsFile> {
  return releaseAllPlaintext(store, caller, input, (pairs) => writeSecretsFile(input.client, pairs, input.format));
}
