import { iso } from '@/lib/base/time';
import type { ClientRef, SecretRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { applyChanges, type Change } from './apply-changes';

async function setDeleted(
  store: Store,
  caller: Caller,
  ref: SecretRef,
  deleted: boolean,
): Promise<{ warning?: string }> {
  const action = deleted ? 'secret.delete' : 'secret.restore';
  const client = await allowOnClient(store, caller, action, about.secret(ref.client, ref.name));
  const names = [ref.name];
  const change: Change = deleted
    ? { client, kind: 'edit', deletions: names }
    : { client, kind: 'restore', revivals: names };
  const [{ warning }] = await write(store, (tx) => applyChanges(store, tx, caller, change));
  return { warning };
}

/** Its versions stay, and can be brought back, until it is purged. */
export function deleteSecret(store: Store, caller: Caller, ref: SecretRef): Promise<{ warning?: string }> {
  return setDeleted(store, caller, ref, true);
}

export async function undeleteSecret(store: Store, caller: Caller, ref: SecretRef): Promise<void> {
  await setDeleted(store, caller, ref, false);
}

export async function listDeletedSecrets(
  store: Store,
  caller: Caller,
  { client }: ClientRef,
): Promise<{ name: string; deletedAt: string | null }[]> {
  const { id: clientId } = await allowOnClient(store, caller, 'client.view', about.client(client));
  const rows = await store.db.orm.secret.findMany({
    where: { clientId, deletedAt: { not: null } },
    orderBy: { deletedAt: 'desc' },
    take: 200,
  });
  return rows.map(({ name, deletedAt }) => ({ name, deletedAt: iso(deletedAt) }));
}
