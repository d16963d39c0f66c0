import { KeywardError } from '@/lib/base/errors';
import type { Orm } from '@/lib/store/db/database';
import type { KnownClient } from '@/lib/store/keyring/signatures';

/** The secrets of a client that a source writes, each with that source's name. */
export async function sourceSecrets(orm: Orm, clientId: string): Promise<Map<string, string>> {
  const rows = await orm.source.findMany({
    where: { clientId },
    select: { name: true, usernameSecret: true, passwordSecret: true },
  });
  return new Map(rows.flatMap((row) => [row.usernameSecret, row.passwordSecret].map((secret) => [secret, row.name])));
}

export async function refuseSourceSecrets(orm: Orm, client: KnownClient, names: string[]): Promise<undefined> {
  const kept = await sourceSecrets(orm, client.id);
  const name = names.find((one) => kept.has(one));
  if (name === undefined) return;
  throw new KeywardError(
    'conflict',
    `${name} belongs to the source ${kept.get(name)} of ${client.name}, so only a password rotation changes it. Nothing was changed. An admin can rotate or delete the source.`,
  );
}
