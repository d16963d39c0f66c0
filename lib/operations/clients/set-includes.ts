import { KeywardError } from '@/lib/base/errors';
import { checkTemplates } from '@/lib/operations/changes/check-templates';
import { requireSecondPerson } from '@/lib/operations/protection/require-second-person';
import { includesOf } from '@/lib/operations/secrets/includes';
import { touchClient } from '@/lib/operations/secrets/versions';
import { covers, scopeOf } from '@/lib/pure/access';
import { newId } from '@/lib/pure/crypto/id';
import { about } from '@/lib/store/chain/event';
import { signed, type KnownClient } from '@/lib/store/keyring/signatures';
import { allowOnClient, refuse } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reloadClient } from '@/lib/store/rights/find-client';
import { reachOf } from '@/lib/store/rights/reach';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';

const action = 'client.include';
const field = 'includes';

/** An include gives a client's values away with no end, so it takes `manage` on that client with no end. */
export async function allowIncluding(store: Store, caller: Caller, name: string): Promise<KnownClient> {
  const client = await allowOnClient(store, caller, action, about.client(name));
  const { scopes } = await reachOf(store, caller, action);
  if (scopes.some((held) => held.expiresAt === null && covers(held, scopeOf(client)))) return client;
  const message = `Your access to ${name} ends, and an include would not. Ask an admin.`;
  return refuse(store, caller, { action, ...about.client(name) }, new KeywardError('forbidden', message, { field }));
}

async function refuseChains(tx: Transaction, client: KnownClient, includes: KnownClient[]): Promise<void> {
  if (includes.some(({ id }) => id === client.id))
    throw new KeywardError('invalid_input', 'A client cannot include itself.', { field });
  const chain = (which: string): KeywardError =>
    new KeywardError('conflict', `An included client cannot include others, and ${which}.`, { field });
  if (includes.length > 0 && (await tx.orm.include.findFirst({ where: { includedId: client.id } })))
    throw chain(`${client.name} is included`);
  for (const included of includes) {
    await reloadClient(tx.orm, included);
    if (await tx.orm.include.findFirst({ where: { clientId: included.id } })) throw chain(`${included.name} does`);
  }
}

/** Replaces a client's includes. `kept` are those that were not asked about, because the client had them already. */
export async function setIncludes(
  store: Store,
  tx: Transaction,
  caller: Caller,
  client: KnownClient,
  { includes, kept = [] }: { includes: KnownClient[]; kept?: KnownClient[] },
): Promise<void> {
  await reloadClient(tx.orm, client);
  const { clients: before, forgery } = await includesOf(tx, client);
  const lacking = (from: KnownClient[], those: KnownClient[]): KnownClient[] =>
    those.filter(({ id }) => !from.some((other) => other.id === id));
  if (lacking(before, kept).length > 0)
    throw new KeywardError('conflict', `The includes of ${client.name} have just changed. Look at them again.`);
  const namesOf = (clients: KnownClient[]): string[] => clients.map(({ name }) => name);
  if (!forgery && namesOf(before).join() === namesOf(includes).join()) return;

  await refuseChains(tx, client, includes);
  await requireSecondPerson(tx, caller, { client, action });
  await tx.orm.include.deleteMany({ where: { clientId: client.id } });
  for (const [place, { id: includedId }] of includes.entries())
    await tx.orm.include.create({
      data: signed(tx.keyring, 'include', { id: newId(), clientId: client.id, includedId, place }),
    });
  await touchClient(tx, client.id);
  await checkTemplates(store, tx, caller, { client });

  const { target } = about.client(client.name);
  tx.record(caller, {
    action,
    target,
    client: client.name,
    details: { includes: namesOf(includes), before: namesOf(before) },
  });
  // It changes who can read the other client, so it is in that history too.
  for (const { name } of lacking(before, includes))
    tx.record(caller, { action, target, client: name, details: { access: `it now includes ${name}` } });
  for (const { name } of lacking(includes, before))
    tx.record(caller, { action, target, client: name, details: { access: `it no longer includes ${name}` } });
}
