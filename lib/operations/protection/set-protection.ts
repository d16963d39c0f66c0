import { about } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Caller } from '@/lib/store/rights/caller';
import { reloadClient } from '@/lib/store/rights/find-client';
import { requireGenuine, updateSigned } from '@/lib/store/rights/signed-rows';
import type { Transaction } from '@/lib/store/transaction';
import { noteIfGuarded } from './note-override';
import { approvalRequired } from './require-second-person';

/** The caller must have been allowed to. Turning it off and on again is an override, so other admins are told. */
export async function setProtection(
  tx: Transaction,
  caller: Caller,
  known: KnownClient,
  on: boolean,
): Promise<KnownClient> {
  const client = requireGenuine(tx, 'client', await reloadClient(tx.orm, known));
  if (Boolean(client.protected) === on) return client;
  if (!on) await noteIfGuarded(tx, caller, client, 'ended the protection');
  tx.record(caller, { action: on ? 'client.protect' : 'client.unprotect', ...about.client(client.name) });
  return updateSigned(tx, 'client', client, { protected: on || null });
}

/** `client` is as the deletion's own transaction has read it. */
export function refuseDeletingProtected(caller: Caller, client: KnownClient): void {
  if (!client.protected) return;
  const message = `${client.name} is protected, so it was not deleted. An admin must end its protection first.`;
  throw approvalRequired(caller, { client, action: 'client.delete' }, message);
}
