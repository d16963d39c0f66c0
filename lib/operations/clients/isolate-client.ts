import { endKeysOf } from '@/lib/operations/keys/revoke-key';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import { overwriteSigned } from '@/lib/store/rights/signed-rows';
import type { Transaction } from '@/lib/store/transaction';

/** No secret is lost, and nothing that was forged is signed: the client gets a new name, and only admins reach it. */
export async function isolateClient(tx: Transaction, id: string): Promise<string> {
  const client = await tx.orm.client.findUniqueOrThrow({ where: { id } });
  const name = `recovered-${sha256Hex(client.id).slice(0, 12)}`;
  await endKeysOf(tx, client.id);
  await tx.orm.grant.deleteMany({ where: { clientId: client.id } });
  await overwriteSigned(tx, 'client', client, {
    name,
    project: null,
    environment: null,
    protected: null,
    firstSeq: BigInt(tx.head.seq + 1),
  });
  return `It is now ${name}, with its secrets, and without labels, protection, grants or keys.`;
}
