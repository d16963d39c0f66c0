import { KeywardError } from '@/lib/base/errors';
import type { KeyRow } from '@/lib/operations/keys/key-record';
import { includersOf, readerOf } from '@/lib/operations/secrets/includes';
import { nameOfSync } from '@/lib/operations/syncs/sync-row';
import { syncsOf } from '@/lib/operations/syncs/syncs-of';
import type { AccessRecord } from '@/lib/pure/schemas/access';
import type { Page, Paging } from '@/lib/pure/schemas/common';
import type { ClientRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import type { Prisma } from '@/lib/store/db/database';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { keepGenuine } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import { activeKeys, byRoleOrGrant, forClientOrIncluder } from './ways-in';

async function bySync(store: Store, client: KnownClient): Promise<AccessRecord[]> {
  return (await syncsOf(store, client)).map((sync) => ({
    subject: `sync:${sync.id}`,
    subjectName: nameOfSync(sync),
    level: 'read',
    through: sync.clientId === client.id ? 'sync' : `include:${sync.client.name}`,
    grant: null,
  }));
}

/**
 * For a caller who has been allowed to see it. Roles, grants and syncs come first, and their cursor is a count. Admin keys and
 * bound keys can be very many, so they follow by id.
 */
export async function pageOfAccess(
  store: Store,
  client: KnownClient,
  { cursor = '0', limit }: Paging,
): Promise<Page<AccessRecord>> {
  const [, skipped, afterKey] = /^(?:(\d+)|key\.(.*))$/.exec(cursor) ?? [];
  if (skipped === undefined && afterKey === undefined)
    throw new KeywardError('invalid_input', 'That is not a cursor that this list gave.', { field: 'cursor' });
  const includers = await includersOf(readerOf(store), client);
  const first =
    skipped === undefined
      ? []
      : [...(await byRoleOrGrant(store, client, includers)), ...(await bySync(store, client))].slice(Number(skipped));
  if (first.length > limit) return { items: first.slice(0, limit), nextCursor: String(Number(skipped) + limit) };

  const room = limit - first.length;
  const next = (where: Prisma.ApiKeyWhereInput): Promise<KeyRow[]> =>
    activeKeys(store, { where: { ...where, id: { gt: afterKey } }, take: room + 1 });
  const found = [
    ...(await next({ tier: 'admin' })),
    ...(await next({ OR: forClientOrIncluder(client, includers) })),
  ].sort((left, right) => (left.id < right.id ? -1 : 1));
  const shown = found.slice(0, room);
  const keys = (await keepGenuine(store, 'apiKey', shown)).map(
    ({ id, label, tier, client: bound, expiresAt }): AccessRecord => ({
      subject: `key:${id}`,
      subjectName: label,
      ...(tier === 'admin'
        ? { level: 'manage', through: 'tier:admin' }
        : { level: 'read', through: bound?.name === client.name ? 'binding' : `include:${bound?.name}` }),
      grant: null,
      ...(expiresAt && { keyExpiresAt: expiresAt.toISOString() }),
    }),
  );
  return { items: [...first, ...keys], nextCursor: found.length > room ? `key.${shown.at(-1)?.id ?? ''}` : null };
}

/** Who can reach a client now, and through what. */
export async function listClientAccess(
  store: Store,
  caller: Caller,
  query: ClientRef & Paging,
): Promise<Page<AccessRecord>> {
  return pageOfAccess(store, await allowOnClient(store, caller, 'grant.view', about.client(query.client)), query);
}
