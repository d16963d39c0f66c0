import { about } from '@/lib/store/chain/event';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { findTrust } from './trust-record';

/** Deletes a trust with its grants and keys, and returns how many of each were in force. */
export async function removeTrust({ orm, now }: Transaction, id: string): Promise<{ grants: number; keys: number }> {
  const keys = await orm.shortKey.count({ where: { trustId: id, expiresAt: { gt: now } } });
  const { count: grants } = await orm.grant.deleteMany({ where: { trustId: id } });
  await orm.trust.deleteMany({ where: { id } });
  return { grants, keys };
}

/** Its keys are refused from the next request, on every server. */
export async function deleteTrust(store: Store, caller: Caller, { id }: { id: string }): Promise<void> {
  await allow(store, caller, 'trust.delete');
  await write(store, async (tx) => {
    const trust = await findTrust(tx.orm, id);
    tx.record(caller, { action: 'trust.delete', ...about.trust(trust), details: await removeTrust(tx, id) });
  });
}
