import type { ClientRef } from '@/lib/pure/schemas/secrets';
import { allow } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { findClient } from './find';

/** Removes a client with all its secrets for good, and revokes its keys. Their records stay. */
export async function deleteClient(store: Store, caller: Caller, { client }: ClientRef): Promise<void> {
  await allow(store, caller, 'client.delete', about.client(client));
  await write(store, async (tx) => {
    const { id: clientId } = await findClient(tx.orm, client);
    const secrets = await tx.orm.secret.count({ where: { clientId, deletedAt: null } });
    const keys = await tx.orm.apiKey.findMany({
      where: { clientId, revokedAt: null },
      select: { id: true, label: true },
    });
    await tx.orm.apiKey.updateMany({ where: { clientId, revokedAt: null }, data: { revokedAt: tx.now } });
    await tx.orm.client.delete({ where: { id: clientId } });
    for (const key of keys)
      tx.record(caller, {
        action: 'key.revoke',
        ...about.key({ ...key, client }),
        details: { reason: 'client_deleted' },
      });
    tx.record(caller, { action: 'client.delete', ...about.client(client), details: { secrets, keys: keys.length } });
  });
}
