import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import type { secretWrite, WrittenSecret } from '@/lib/pure/schemas/secrets';
import { allowOnClient } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import { reloadClient } from '@/lib/store/find-client';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { addVersions } from './versions';

function conflict(name: string, expected: number, found: number): KeywardError {
  if (expected === 0)
    return new KeywardError('version_conflict', `A secret named ${name} exists already.`, { field: 'name' });
  const now = found === 0 ? 'has been deleted' : `is now at version ${found}`;
  return new KeywardError(
    'version_conflict',
    `${name} ${now}, and this change was based on version ${expected}. Look at it again before you write.`,
  );
}

export async function writeSecret(
  store: Store,
  caller: Caller,
  input: z.output<typeof secretWrite>,
): Promise<WrittenSecret> {
  const { name, value, expectedVersion, note } = input;
  const client = await allowOnClient(store, caller, 'secret.write', about.secret(input.client, name));
  return write(store, async (tx) => {
    await reloadClient(tx.orm, client);
    const where = { clientId_name: { clientId: client.id, name } };
    const secret = await tx.orm.secret.findUnique({ where });
    const found = secret && !secret.deletedAt ? secret.version : 0;
    if (expectedVersion !== undefined && expectedVersion !== found) throw conflict(name, expectedVersion, found);
    const after = secret?.version ?? 0;
    await addVersions(tx, caller, client, [{ name, plaintext: value, after }]);
    if (note !== undefined) await tx.orm.secret.update({ where, data: { note } });
    return { name, version: after + 1 };
  });
}
