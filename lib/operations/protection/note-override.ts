import { includesOf } from '@/lib/operations/secrets/includes';
import { newId } from '@/lib/pure/crypto/id';
import { actorOf, nameOf, type Caller } from '@/lib/store/rights/caller';
import type { Transaction } from '@/lib/store/transaction';
import { guardsOf } from './guards';

interface Named {
  id: string;
  name: string;
}

/** Puts what an admin has done alone on the overview. */
export async function noteOverride(
  tx: Transaction,
  caller: Caller,
  client: Named,
  did: string,
  reason?: string,
): Promise<void> {
  const by = { actor: actorOf(caller).actor, createdBy: nameOf(caller), createdAt: tx.now };
  await tx.orm.override.create({ data: { id: newId(), client: client.name, did, reason, ...by } });
}

/** For what needs no reason, and would get past a protection all the same. The only admin has nobody to tell. */
export async function noteIfGuarded(tx: Transaction, caller: Caller, client: Named, did: string): Promise<void> {
  if ((await guardsOf(tx.sql, client)).length === 0) return;
  const admins = await tx.orm.user.count({ where: { role: 'admin' } });
  if (admins > 1) await noteOverride(tx, caller, client, did);
}

/** The same for what sends a client's values out, among which are those of the clients that it includes. */
export async function noteIfSendsGuarded(tx: Transaction, caller: Caller, client: Named, did: string): Promise<void> {
  await noteIfGuarded(tx, caller, client, did);
  for (const included of (await includesOf(tx, client)).clients)
    if (included.protected && (await guardsOf(tx.sql, client)).length === 0)
      await noteIfGuarded(tx, caller, included, `${did}, in ${client.name}, which includes it`);
}
