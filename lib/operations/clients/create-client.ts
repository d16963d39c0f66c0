import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import type { Labels } from '@/lib/pure/access';
import { newId } from '@/lib/pure/crypto/id';
import type { ClientRecord, newClient } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import { signed, type KnownClient } from '@/lib/store/keyring/signatures';
import { allowSomewhere, refuse } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { lookUpClient } from '@/lib/store/rights/find-client';
import { reaches, type Reach } from '@/lib/store/rights/reach';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { loadClientRecord } from './client-record';

type NewClient = Labels & { name: string };

export async function allowCreating(store: Store, caller: Caller, { name, ...labels }: NewClient): Promise<Reach> {
  const attempt = { action: 'client.create', ...about.client(name) } as const;
  const reach = await allowSomewhere(store, caller, attempt.action, attempt);
  if (reaches(reach, { clientId: null, ...labels })) return reach;
  const message = 'You can create a client only in a project or environment that you manage.';
  return refuse(store, caller, attempt, new KeywardError('forbidden', message));
}

/** Names are unique, so saying that one is taken tells a member of a client that they may not see. At least it is on record. */
export async function noteTakenName(store: Store, caller: Caller, reach: Reach, name: string): Promise<void> {
  if (!reach.whole) await store.refusals.note(caller, { action: 'client.create', ...about.client(name) }, 'conflict');
}

/** Gives nothing if the name is taken. */
export async function insertClient(
  tx: Transaction,
  caller: Caller,
  wanted: NewClient,
): Promise<KnownClient | undefined> {
  const { name, project, environment } = wanted;
  if (await lookUpClient(tx.sql, name)) return undefined;
  const fields = { id: newId(), name, project, environment, firstSeq: tx.head.seq + 1 };
  const data = { ...signed(tx.keyring, 'client', fields), createdAt: tx.now, updatedAt: tx.now };
  tx.record(caller, {
    action: 'client.create',
    ...about.client(name),
    details: { project: project ?? undefined, environment: environment ?? undefined },
  });
  return tx.orm.client.create({ data });
}

/** Creates a client, and in the same transaction does what `fill` does to it. */
export async function createClient(
  store: Store,
  caller: Caller,
  { name, project = null, environment = null }: z.output<typeof newClient>,
  fill?: (tx: Transaction, client: KnownClient) => Promise<void>,
): Promise<ClientRecord> {
  const reach = await allowCreating(store, caller, { name, project, environment });
  const created = await write(store, async (tx) => {
    const client = await insertClient(tx, caller, { name, project, environment });
    if (client) await fill?.(tx, client);
    return client && loadClientRecord(tx, client);
  });
  if (created) return created;
  await noteTakenName(store, caller, reach, name);
  throw new KeywardError('conflict', `A client named ${name} exists already. Choose another name.`, { field: 'name' });
}
