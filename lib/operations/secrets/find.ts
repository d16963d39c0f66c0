import { KeywardError } from '@/lib/base/errors';
import type { SecretRef } from '@/lib/pure/schemas/secrets';
import type { Client, Orm, Secret } from '@/lib/store/db/database';

/** A master or database key is 64 hex digits, which also makes a good name. */
const shown = (name: string): string => name.replace(/[0-9a-f]{32,}/gi, '…');

export async function findClient(orm: Orm, name: string): Promise<Client> {
  const client = await orm.client.findUnique({ where: { name } });
  if (!client) throw new KeywardError('not_found', `There is no client named ${shown(name)}.`, { field: 'client' });
  return client;
}

export function noSuchSecret({ client, name }: SecretRef, version?: number): KeywardError {
  return new KeywardError(
    'not_found',
    `${client} has no ${version ? `version ${version} of a ` : ''}secret named ${shown(name)}.`,
  );
}

export async function findSecret(
  orm: Orm,
  ref: SecretRef,
  state: 'live' | 'deleted' | 'any' = 'live',
): Promise<Secret> {
  const { id: clientId } = await findClient(orm, ref.client);
  const secret = await orm.secret.findUnique({ where: { clientId_name: { clientId, name: ref.name } } });
  if (!secret || state === (secret.deletedAt ? 'live' : 'deleted')) throw noSuchSecret(ref);
  return secret;
}
