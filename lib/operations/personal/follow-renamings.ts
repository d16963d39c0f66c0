import { chunks } from '@/lib/base/async';
import { pace } from '@/lib/base/pace';
import { includersOf } from '@/lib/operations/secrets/includes';
import { digestNow } from '@/lib/operations/values/digests-now';
import type { SecretsChange } from '@/lib/store/kind';
import type { Transaction } from '@/lib/store/transaction';
import { personalContent } from './personal-row';
import { insertPersonal } from './set-personal';

/**
 * A personal value goes with its secret to the new name, also in a client that includes it. Left behind, it would let the
 * shared value through unnoticed. One that its owner has under the new name already stays.
 */
export async function followRenamings(tx: Transaction, { client, renamings = [] }: SecretsChange): Promise<undefined> {
  if (renamings.length === 0) return;
  const newNames = new Map(renamings);
  const clientIds = [client, ...(await includersOf(tx, client))].map(({ id }) => id);
  const found = [];
  for (const ids of chunks(clientIds, 400))
    for (const names of chunks([...newNames.keys()], 400)) {
      const where = { clientId: { in: ids }, name: { in: names } };
      found.push(...(await tx.orm.personalValue.findMany({ where, omit: { content: true } })));
    }
  for (const { id, userId, clientId, name } of found) {
    await pace(true);
    const to = newNames.get(name) ?? name;
    const isThatSecret = (await digestNow(tx, { id: clientId }, name))?.homeId === client.id;
    if (!isThatSecret || (await tx.orm.personalValue.count({ where: { userId, clientId, name: to } })) > 0) continue;
    const content = personalContent.plaintextOrNone(
      tx.keyring,
      await tx.orm.personalValue.findUniqueOrThrow({ where: { id } }),
    );
    if (!content) continue;
    await tx.orm.personalValue.delete({ where: { id } });
    await insertPersonal(tx, { userId, clientId }, to, content.value);
  }
}
