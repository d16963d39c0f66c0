import { KeywardError } from '@/lib/base/errors';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { Source } from '@/lib/pure/template';
import type { KnownClient } from '@/lib/store/find-client';
import { requirePlaintext } from '@/lib/store/keyring/seal-value';
import type { Transaction } from '@/lib/store/write';
import { openVersionPlaintext, VERSION_COLUMNS, type VersionRow } from './versions';

/** Counts the values that a small request makes the server hold, and refuses the one that is too many. */
export function countMoved(): (source: Source) => Source {
  let bytes = 0;
  return (source) => {
    if ((bytes += Buffer.byteLength(source.plaintext)) <= LIMITS.movedBytes) return source;
    throw new KeywardError('too_large', 'One change can move 64 MiB of stored values. Take fewer secrets at a time.');
  };
}

/** For writing versions of a client again, within one change. A version that has been removed gives nothing. */
export function takeStoredPlaintext(
  tx: Transaction,
  client: KnownClient,
): (name: string, version: number) => Promise<Source | undefined> {
  const counted = countMoved();
  return async (name, version) => {
    const [row] = await tx.sql.all<VersionRow>(
      `SELECT ${VERSION_COLUMNS} FROM client_secrets v WHERE v.client_id = ? AND v.name = ? AND v.version = ?`,
      [client.id, name, version],
    );
    if (row?.clientId !== client.id) return undefined;
    const plaintext = requirePlaintext(openVersionPlaintext(tx.keyring, row), `Version ${version} of ${name}`);
    return counted({ plaintext, template: Boolean(row.template) });
  };
}
