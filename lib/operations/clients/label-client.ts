import type { Labels } from '@/lib/pure/access';
import { about } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Caller } from '@/lib/store/rights/caller';
import { lookUpClient, noSuchClient } from '@/lib/store/rights/find-client';
import { updateSigned } from '@/lib/store/rights/signed-rows';
import type { Transaction } from '@/lib/store/transaction';

/** The caller must have been allowed `client.update`, which only admins are: labels decide which grants cover a client. */
export async function labelClient(
  tx: Transaction,
  caller: Caller,
  name: string,
  { project, environment }: Partial<Labels>,
): Promise<KnownClient> {
  const found = await lookUpClient(tx.sql, name);
  if (!found) throw noSuchClient(name);
  const after = await updateSigned(tx, 'client', found, { project, environment });
  const changed = (['project', 'environment'] as const).filter((label) => found[label] !== after[label]);
  const details = Object.fromEntries(
    changed.map((label) => [label, `${found[label] ?? 'none'} → ${after[label] ?? 'none'}`]),
  );
  if (changed.length > 0) tx.record(caller, { action: 'client.update', ...about.client(name), details });
  return after;
}
