import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { describeFault } from '@/lib/operations/changes/check-templates';
import { about, type Happening } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import type { ClientView, Held } from './client-view';
import { requireReadPlaintext, resealStale, type VersionRow } from './versions';

/** A read belongs in the history of the secret's home, whichever client it was read through. */
export function readOf(
  client: KnownClient,
  { home, row }: { home: KnownClient; row: Pick<VersionRow, 'name' | 'version'> },
  via: string | undefined,
): Happening {
  const through = home.id === client.id ? undefined : client.name;
  return {
    action: 'secret.read',
    ...about.secret(home.name, row.name),
    details: { version: row.version, via, through },
  };
}

/** Records a read of each. If one does not decrypt, `label` starts the error. */
export async function recordReads(
  tx: Transaction,
  caller: Caller,
  { client }: ClientView,
  held: Held[],
  { label = '', via }: { label?: string; via: (name: string) => string | undefined },
): Promise<void> {
  const read = held.map(({ home, row, opened }) => {
    tx.record(caller, readOf(client, { home, row }, via(row.name)));
    return requireReadPlaintext({ row, opened }, `${label}${client.name}/${row.name}`);
  });
  await resealStale(tx, read);
}

/** A reader gets a whole value or an error. Writes keep templates whole, so this meets an old version or damage. */
export function requireFilledPlaintext(view: ClientView<VersionRow>, name: string): string {
  const filled = view.fillPlaintext(name);
  if ('plaintext' in filled) return filled.plaintext;
  throw new KeywardError('conflict', `${view.client.name} cannot be read so. ${describeFault(filled)}`);
}

/** For `.catch` on work that gives out values. */
export function recordingFailure(store: Store, caller: Caller, event: Happening): (error: unknown) => Promise<never> {
  return async (error) => {
    if (isKeywardError(error, 'does_not_decrypt'))
      await store.writeShared((tx) =>
        tx.record(caller, { ...event, outcome: 'failed', details: { reason: error.code } }),
      );
    throw error;
  };
}
