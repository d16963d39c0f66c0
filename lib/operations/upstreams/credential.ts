import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { ClientView } from '@/lib/operations/secrets/client-view';
import { noSuchSecret } from '@/lib/operations/secrets/find';
import { requireFilledPlaintext } from '@/lib/operations/secrets/release';
import { requirePlaintext } from '@/lib/store/keyring/seal-value';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { selectSigned } from '@/lib/store/keyring/signed-columns';
import { requireGenuine } from '@/lib/store/rights/signed-rows';
import type { Transaction } from '@/lib/store/transaction';
import type { Settings } from './upstream-row';

export interface Credential {
  plaintext: string;
  client: KnownClient;
  /** The client that stores it, which may be one that `client` includes. */
  home: KnownClient;
  version: number;
}

/** It records nothing, so the value may go to the upstream only after `secret.use`, and to no caller at all. */
export async function credentialPlaintext(tx: Transaction, { clientId, secret }: Settings): Promise<Credential> {
  const [client] = await selectSigned(tx.sql, 'client', 'WHERE r.id = ?', [clientId]);
  if (client?.id !== clientId)
    throw new KeywardError('not_found', 'The client that held its secret has been deleted.', { field: 'client' });
  const view = await ClientView.within(tx, requireGenuine(tx, 'client', client));
  await view.load([secret]);
  const held = view.get(secret);
  if (!held)
    throw new KeywardError('not_found', noSuchSecret({ client: client.name, name: secret }).message, {
      field: 'secret',
    });
  for (const { home, row, opened } of view.heldFor([secret])) requirePlaintext(opened, `${home.name}/${row.name}`);
  // A key that was pasted or piped in often has a line end.
  const plaintext = requireFilledPlaintext(view, secret).trim();
  if (!/^[ -~]{1,8192}$/.test(plaintext))
    throw new KeywardError(
      'invalid_input',
      `${client.name}/${secret} does not fit in a header: it must be one line of ASCII, from 1 to 8,192 characters.`,
      { field: 'secret' },
    );
  return { plaintext, client, home: held.home, version: held.row.version };
}

/** An error of `credentialPlaintext` that no retry mends. */
export function isLasting(error: unknown): error is KeywardError {
  return isKeywardError(error) && error.code !== 'unavailable' && error.code !== 'internal';
}
