import { KeywardError } from '@/lib/base/errors';
import type { SecretRef } from '@/lib/pure/schemas/secrets';
import type { Orm, Secret } from '@/lib/store/db/database';
import { shownName, type KnownClient } from '@/lib/store/find-client';

export function noSuchSecret({ client, name }: SecretRef, version?: number): KeywardError {
  return new KeywardError(
    'not_found',
    `${client} has no ${version ? `version ${version} of a ` : ''}secret named ${shownName(name)}.`,
  );
}

export async function findSecret(
  orm: Orm,
  client: KnownClient,
  name: string,
  state: 'live' | 'deleted' | 'any' = 'live',
): Promise<Secret> {
  const secret = await orm.secret.findUnique({ where: { clientId_name: { clientId: client.id, name } } });
  if (!secret || state === (secret.deletedAt ? 'live' : 'deleted')) throw noSuchSecret({ client: client.name, name });
  return secret;
}
