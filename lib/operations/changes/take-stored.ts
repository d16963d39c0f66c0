import { chunks } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { SLICE } from '@/lib/operations/secrets/client-view';
import { openVersionPlaintext, VERSION_COLUMNS, type VersionRow } from '@/lib/operations/secrets/versions';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { Written } from '@/lib/pure/template';
import { placeholders } from '@/lib/store/db/sql';
import { requirePlaintext } from '@/lib/store/keyring/seal-value';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Transaction } from '@/lib/store/transaction';

/** Counts the values that a small request makes the server hold, and refuses the one that is too many. */
export function countMoved(): (written: Written) => Written {
  let bytes = 0;
  return (written) => {
    if ((bytes += Buffer.byteLength(written.plaintext)) <= LIMITS.movedBytes) return written;
    throw new KeywardError('too_large', 'One change can move 64 MiB of stored values. Take fewer secrets at a time.');
  };
}

interface Taken {
  written: Written;
  version: number;
  note: string;
}

/**
 * For writing them again: of each secret, the version that lies `back` before its newest, unless that has been removed.
 * `back` is one number for all, or depends on the name.
 */
export async function takeStoredPlaintext(
  tx: Transaction,
  client: KnownClient,
  names: string[],
  back: number | ((name: string) => number),
): Promise<Map<string, Taken>> {
  const counted = countMoved();
  const taken = new Map<string, Taken>();
  const backOf = typeof back === 'number' ? (): number => back : back;
  for (const steps of new Set(names.map(backOf)))
    for (const some of chunks(
      names.filter((name) => backOf(name) === steps),
      SLICE,
    )) {
      const rows = await tx.sql.all<VersionRow & { note: string }>(
        `SELECT ${VERSION_COLUMNS}, s.note FROM secrets s
         JOIN client_secrets v ON v.client_id = s.client_id AND v.name = s.name AND v.version = s.version - ?
         WHERE s.client_id = ? AND s.name IN (${placeholders(some.length)})`,
        [steps, client.id, ...some],
      );
      for (const row of rows.filter(({ clientId }) => clientId === client.id)) {
        const { name, version, note, template } = row;
        const plaintext = requirePlaintext(openVersionPlaintext(tx.keyring, row), `Version ${version} of ${name}`);
        taken.set(name, { written: counted({ plaintext, template: Boolean(template) }), version, note });
      }
    }
  return taken;
}
