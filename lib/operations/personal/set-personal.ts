import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { digestNow } from '@/lib/operations/values/digests-now';
import { newId } from '@/lib/pure/crypto/id';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { personalWrite, WrittenPersonal } from '@/lib/pure/schemas/personal';
import type { SecretRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Caller } from '@/lib/store/rights/caller';
import { reloadClient, shownName } from '@/lib/store/rights/find-client';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { allowPersonal } from './allow-personal';
import { personalContent, personalRows, type Owner } from './personal-row';

export async function insertPersonal(tx: Transaction, owner: Owner, name: string, value: string): Promise<void> {
  const [id, place] = [newId(), { userId: owner.userId, clientId: owner.clientId, name }];
  await tx.orm.personalValue.deleteMany({ where: place });
  await tx.orm.personalValue.create({
    data: { id, ...place, updatedAt: tx.now, ...personalContent.seal(tx.keyring, id, { ...place, value }) },
  });
}

/** Stores values and records each, unless they would take the owner past a limit. */
export async function storePersonal(
  tx: Transaction,
  caller: Caller,
  [client, owner]: [KnownClient, Owner],
  plaintexts: Map<string, string>,
): Promise<void> {
  await reloadClient(tx.orm, client);
  // A write must not slip in behind the deletion of a leaver's values.
  if ((await tx.orm.user.count({ where: { id: owner.userId, disabledAt: null } })) === 0)
    throw new KeywardError('unauthenticated', 'You have been disabled.');
  const kept = (await personalRows(tx.sql, owner)).filter(({ name }) => !plaintexts.has(name));
  const all = [
    ...kept.map((row) => personalContent.plaintextOrNone(tx.keyring, row)?.value ?? ''),
    ...plaintexts.values(),
  ];
  const bytes = all.reduce((sum, value) => sum + Buffer.byteLength(value), 0);
  if (all.length > LIMITS.personalValues || bytes > LIMITS.personalBytes)
    throw new KeywardError(
      'too_large',
      'Your personal values in one client are limited to 200, and to 1 MiB together.',
    );
  for (const [name, value] of plaintexts) {
    await insertPersonal(tx, owner, name, value);
    tx.record(caller, { action: 'personal.write', ...about.secret(client.name, name) });
  }
}

/** The client's revision stays, so nobody else's program restarts. */
export async function setPersonal(
  store: Store,
  caller: Caller,
  { client: clientName, name, value }: z.output<typeof personalWrite>,
): Promise<WrittenPersonal> {
  const { client, owner } = await allowPersonal(store, caller, 'personal.write', about.secret(clientName, name));
  return write(store, async (tx) => {
    await storePersonal(tx, caller, [client, owner], new Map([[name, value]]));
    return { name, overrides: (await digestNow(tx, client, name)) !== undefined };
  });
}

/** For good: a personal value has no versions. */
export async function deletePersonal(store: Store, caller: Caller, { client, name }: SecretRef): Promise<void> {
  const event = { action: 'personal.delete', ...about.secret(client, name) } as const;
  const { owner } = await allowPersonal(store, caller, event.action, event);
  await write(store, async (tx) => {
    const { count } = await tx.orm.personalValue.deleteMany({ where: { ...owner, name } });
    if (count === 0)
      throw new KeywardError('not_found', `You have no personal value of ${shownName(name)} in ${client}.`);
    tx.record(caller, event);
  });
}
