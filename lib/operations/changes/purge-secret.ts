import { KeywardError } from '@/lib/base/errors';
import { DAY } from '@/lib/base/time';
import { findSecret, noSuchSecret } from '@/lib/operations/secrets/find';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { SecretRef, VersionRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import type { Secret } from '@/lib/store/db/database';
import { settleLog } from '@/lib/store/log/read-log';
import { allowOnClient } from '@/lib/store/rights/allow';
import { type Caller, SYSTEM } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';

async function purge(tx: Transaction, caller: Caller, client: string, { id, clientId, name }: Secret): Promise<void> {
  await settleLog(tx);
  const { count } = await tx.orm.secretVersion.deleteMany({ where: { clientId, name } });
  await tx.orm.secret.delete({ where: { id } });
  tx.record(caller, { action: 'secret.purge', ...about.secret(client, name), details: { versions: count } });
}

/** Removes a deleted secret now instead of after 30 days. */
export async function purgeSecret(store: Store, caller: Caller, ref: SecretRef): Promise<void> {
  const client = await allowOnClient(store, caller, 'secret.purge', about.secret(ref.client, ref.name));
  await write(store, async (tx) =>
    purge(tx, caller, ref.client, await findSecret(tx.orm, client, ref.name, 'deleted')),
  );
}

export async function purgeVersion(store: Store, caller: Caller, ref: VersionRef): Promise<void> {
  const { name, version } = ref;
  const subject = about.secret(ref.client, name);
  const client = await allowOnClient(store, caller, 'secret.purge', subject);
  await write(store, async (tx) => {
    const secret = await findSecret(tx.orm, client, name, 'any');
    if (secret.version === version)
      throw new KeywardError(
        'conflict',
        `Version ${version} is the newest. Write a new value first, or delete the secret.`,
      );
    await settleLog(tx);
    const { count } = await tx.orm.secretVersion.deleteMany({ where: { clientId: secret.clientId, name, version } });
    if (count === 0) throw noSuchSecret(ref, version);
    tx.record(caller, { action: 'secret.purge', ...subject, details: { version } });
  });
}

export async function purgeExpiredSecrets(store: Store): Promise<void> {
  const before = new Date(store.clock.earliestNow() - LIMITS.restoreDays * DAY);
  const due = { where: { deletedAt: { lt: before } }, include: { client: true }, take: 200 };
  while (await store.db.orm.secret.findFirst({ where: due.where })) {
    await write(store, async (tx) => {
      for (const secret of await tx.orm.secret.findMany(due)) await purge(tx, SYSTEM, secret.client.name, secret);
    });
  }
}
