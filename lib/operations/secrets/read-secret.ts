import type { z } from 'zod';
import type { PlaintextSecret, secretRead } from '@/lib/pure/schemas/secrets';
import { allowOnClient } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import { requirePlaintext } from '@/lib/store/keyring/seal-value';
import { requireRecentSignIn } from '@/lib/store/recent-sign-in';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';
import { noSuchSecret } from './find';
import { openVersionPlaintext, resealStale, VERSION_COLUMNS, type VersionRow } from './versions';

const select = (version: string): string =>
  `SELECT ${VERSION_COLUMNS} FROM secrets s
   JOIN client_secrets v ON v.client_id = s.client_id AND v.name = s.name AND v.version = ${version}
   WHERE s.client_id = ? AND s.name = ? AND s.deleted_at IS NULL`;
const [NEWEST, NUMBERED] = [select('s.version'), select('?')];

/** The value is returned only after the event that records the read has committed. */
export async function readSecretPlaintext(
  store: Store,
  caller: Caller,
  input: z.output<typeof secretRead>,
): Promise<PlaintextSecret> {
  const { client, name, version } = input;
  const subject = about.secret(client, name);
  const { id } = await allowOnClient(store, caller, 'secret.read', subject);
  requireRecentSignIn(caller);

  const [row] = await (version
    ? store.db.sql.all<VersionRow>(NUMBERED, [version, id, name])
    : store.db.sql.all<VersionRow>(NEWEST, [id, name]));
  if (row?.clientId !== id) throw noSuchSecret(input, version);
  let opened = openVersionPlaintext(store.keyring, row);
  // Another server may have made a new key since this one last looked.
  if ('problem' in opened) opened = openVersionPlaintext(await freshKeyring(store), row);

  let { keyVersion } = row;
  await store.writeShared(async (tx) => {
    const reason = 'problem' in opened ? 'does_not_decrypt' : undefined;
    tx.record(caller, {
      action: 'secret.read',
      ...subject,
      outcome: reason && 'failed',
      details: { version: row.version, reason },
    });
    if ('problem' in opened) return;
    await resealStale(tx, [{ row, plaintext: opened.plaintext }]);
    keyVersion = tx.keyring.current;
  });
  return { name, value: requirePlaintext(opened, `${client}/${name}`), version: row.version, keyVersion };
}
