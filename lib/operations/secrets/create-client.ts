import { KeywardError } from '@/lib/base/errors';
import { newId } from '@/lib/pure/crypto/id';
import type { ClientRecord } from '@/lib/pure/schemas/secrets';
import { allow } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';

export async function createClient(store: Store, caller: Caller, { name }: { name: string }): Promise<ClientRecord> {
  await allow(store, caller, 'client.create', about.client(name));
  return write(store, async (tx) => {
    if (await tx.orm.client.findUnique({ where: { name } })) {
      throw new KeywardError('conflict', `A client named ${name} exists already. Choose another name.`, {
        field: 'name',
      });
    }
    const { id } = await tx.orm.client.create({ data: { id: newId(), name, createdAt: tx.now, updatedAt: tx.now } });
    tx.record(caller, { action: 'client.create', ...about.client(name) });
    return { id, name, createdAt: tx.now.toISOString() };
  });
}
