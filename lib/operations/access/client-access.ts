import { chunks } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { hasExpired } from '@/lib/base/time';
import { whereActive, WITH_CLIENT, type KeyRow } from '@/lib/operations/keys/key-record';
import { covers, LEVELS, scopeOf, type Labels, type Level } from '@/lib/pure/access';
import type { AccessRecord } from '@/lib/pure/schemas/access';
import type { Page, Paging } from '@/lib/pure/schemas/common';
import type { ClientRef } from '@/lib/pure/schemas/secrets';
import { allowOnClient } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { Prisma, User } from '@/lib/store/db/database';
import type { KnownClient } from '@/lib/store/find-client';
import { keepGenuine } from '@/lib/store/signed-rows';
import type { Store } from '@/lib/store/store';
import { toGrantRecord, WITH_NAMES, type GrantRow } from './grant-record';
import { describeGroups } from './list-groups';

const BY_ROLE: Partial<Record<string, Level>> = { admin: 'manage', auditor: 'list' };

const byLevel = (left: AccessRecord, right: AccessRecord): number =>
  LEVELS.indexOf(right.level) - LEVELS.indexOf(left.level);

async function grantsCovering(store: Store, client: KnownClient): Promise<GrantRow[]> {
  const has = (label: keyof Labels): Prisma.GrantWhereInput => ({
    OR: [{ [label]: null }, { [label]: client[label] }],
  });
  const rows = await store.db.orm.grant.findMany({
    where: { OR: [{ clientId: client.id }, { clientId: null, AND: [has('project'), has('environment')] }] },
    include: WITH_NAMES,
    orderBy: { id: 'asc' },
  });
  return (await keepGenuine(store, 'grant', rows)).filter((row) => covers(row, scopeOf(client)) && !hasExpired(row));
}

async function activeKeys(store: Store, query: Pick<Prisma.ApiKeyFindManyArgs, 'where' | 'take'>): Promise<KeyRow[]> {
  const where = { AND: [query.where ?? {}, whereActive()] };
  return store.db.orm.apiKey.findMany({ ...query, where, include: WITH_CLIENT, orderBy: { id: 'asc' } });
}

/** One record for each way in by a role or a grant. A group's grant gives one for the group, and one for each member. */
async function byRoleOrGrant(store: Store, client: KnownClient): Promise<AccessRecord[]> {
  const grants = await grantsCovering(store, client);
  const idsOf = (field: 'groupId' | 'keyId'): string[] => [...new Set(grants.flatMap((grant) => grant[field] ?? []))];
  const users = await keepGenuine(
    store,
    'user',
    await store.db.orm.user.findMany({ where: { disabledAt: null }, orderBy: { id: 'asc' } }),
  );
  const groups = await describeGroups(
    store,
    await store.db.orm.group.findMany({ where: { id: { in: idsOf('groupId') } } }),
  );
  const keys: KeyRow[] = [];
  for (const ids of chunks(idsOf('keyId'), 500))
    keys.push(...(await keepGenuine(store, 'apiKey', await activeKeys(store, { where: { id: { in: ids } } }))));

  const person = ({ email, name }: User): Pick<AccessRecord, 'subject' | 'subjectName'> => ({
    subject: `user:${email}`,
    subjectName: name,
  });
  const present = new Set([...users, ...groups, ...keys].map(({ id }) => id));
  const roles = users.flatMap((user) => {
    const level = BY_ROLE[user.role];
    return level ? [{ ...person(user), level, through: `role:${user.role}`, grant: null }] : [];
  });
  const granted = grants
    .filter(({ userId, groupId, keyId }) => present.has(userId ?? groupId ?? keyId ?? ''))
    .flatMap((row) => {
      const grant = toGrantRecord(row);
      const { subject, subjectName, level } = grant;
      const members = new Set(groups.find(({ id }) => id === row.groupId)?.members);
      return [
        { subject, subjectName, level, through: 'grant', grant },
        ...users
          .filter(({ email }) => members.has(email))
          .map((user) => ({ ...person(user), level, through: subject, grant })),
      ];
    });
  return [...roles, ...granted].sort(byLevel);
}

/**
 * Who can reach a client now, and through what. Roles and grants come first, and their cursor is a count. Admin keys and
 * bound keys can be very many, so they follow by id.
 */
export async function listClientAccess(
  store: Store,
  caller: Caller,
  { client: name, cursor = '0', limit }: ClientRef & Paging,
): Promise<Page<AccessRecord>> {
  const client = await allowOnClient(store, caller, 'grant.view', about.client(name));
  const [, skipped, afterKey] = /^(?:(\d+)|key\.(.*))$/.exec(cursor) ?? [];
  if (skipped === undefined && afterKey === undefined)
    throw new KeywardError('invalid_input', 'That is not a cursor that this list gave.', { field: 'cursor' });
  const first = skipped === undefined ? [] : (await byRoleOrGrant(store, client)).slice(Number(skipped));
  if (first.length > limit) return { items: first.slice(0, limit), nextCursor: String(Number(skipped) + limit) };

  const room = limit - first.length;
  const next = (where: Prisma.ApiKeyWhereInput): Promise<KeyRow[]> =>
    activeKeys(store, { where: { ...where, id: { gt: afterKey } }, take: room + 1 });
  const found = [...(await next({ tier: 'admin' })), ...(await next({ clientId: client.id }))].sort((left, right) =>
    left.id < right.id ? -1 : 1,
  );
  const shown = found.slice(0, room);
  const keys = (await keepGenuine(store, 'apiKey', shown)).map(({ id, label, tier }): AccessRecord => ({
    subject: `key:${id}`,
    subjectName: label,
    ...(tier === 'admin' ? { level: 'manage', through: 'tier:admin' } : { level: 'read', through: 'binding' }),
    grant: null,
  }));
  return { items: [...first, ...keys], nextCursor: found.length > room ? `key.${shown.at(-1)?.id ?? ''}` : null };
}
