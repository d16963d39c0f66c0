import { chunks } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { hasExpired } from '@/lib/base/time';
import { whereActive, WITH_CLIENT, type KeyRow } from '@/lib/operations/keys/key-record';
import { includersOf, readerOf } from '@/lib/operations/secrets/includes';
import { covers, includesLevel, LEVELS, scopeOf, type Labels, type Level } from '@/lib/pure/access';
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

/** The condition that a grant or a key is for this client, or for one that includes it. */
function forClientOrIncluder({ id }: KnownClient, includers: KnownClient[]): object[] {
  return [{ clientId: id }, ...(includers.length > 0 ? [{ client: { includes: { some: { includedId: id } } } }] : [])];
}

/** The grants that cover a client, and those that cover only an `includer` of it. */
async function grantsCovering(
  store: Store,
  client: KnownClient,
  includers: KnownClient[],
): Promise<(GrantRow & { includer?: string })[]> {
  const has = (label: keyof Labels): Prisma.GrantWhereInput => ({
    OR: [{ [label]: null }, { [label]: client[label] }],
  });
  const byLabels = { clientId: null, AND: includers.length > 0 ? [] : [has('project'), has('environment')] };
  const rows = await store.db.orm.grant.findMany({
    where: { OR: [...forClientOrIncluder(client, includers), byLabels] },
    include: WITH_NAMES,
    orderBy: { id: 'asc' },
  });
  return (await keepGenuine(store, 'grant', rows)).flatMap((row) => {
    if (hasExpired(row)) return [];
    if (covers(row, scopeOf(client))) return row;
    const includer = includers.find((one) => covers(row, scopeOf(one)));
    return includer ? { ...row, includer: includer.name } : [];
  });
}

async function activeKeys(store: Store, query: Pick<Prisma.ApiKeyFindManyArgs, 'where' | 'take'>): Promise<KeyRow[]> {
  const where = { AND: [query.where ?? {}, whereActive()] };
  return store.db.orm.apiKey.findMany({ ...query, where, include: WITH_CLIENT, orderBy: { id: 'asc' } });
}

/** One record for each way in by a role or a grant. A group's grant gives one for the group, and one for each member. */
async function byRoleOrGrant(store: Store, client: KnownClient, includers: KnownClient[]): Promise<AccessRecord[]> {
  const grants = await grantsCovering(store, client, includers);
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
      const records = [
        { subject, subjectName, level, through: 'grant', grant },
        ...users
          .filter(({ email }) => members.has(email))
          .map((user) => ({ ...person(user), level, through: subject, grant })),
      ];
      if (!row.includer) return records;
      // An include gives values and no more, and the grant is the other client's business.
      const way = {
        level: includesLevel(level, 'read') ? 'read' : 'list',
        through: `include:${row.includer}`,
      } as const;
      return records.map((record): AccessRecord => ({ ...record, ...way, grant: null }));
    });
  const ways = granted.map(
    (record) => [`${record.subject} ${record.level} ${record.grant?.id ?? record.through}`, record] as const,
  );
  return [...roles, ...new Map(ways).values()].sort(byLevel);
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
  const includers = await includersOf(readerOf(store), client);
  const first = skipped === undefined ? [] : (await byRoleOrGrant(store, client, includers)).slice(Number(skipped));
  if (first.length > limit) return { items: first.slice(0, limit), nextCursor: String(Number(skipped) + limit) };

  const room = limit - first.length;
  const next = (where: Prisma.ApiKeyWhereInput): Promise<KeyRow[]> =>
    activeKeys(store, { where: { ...where, id: { gt: afterKey } }, take: room + 1 });
  const found = [
    ...(await next({ tier: 'admin' })),
    ...(await next({ OR: forClientOrIncluder(client, includers) })),
  ].sort((left, right) => (left.id < right.id ? -1 : 1));
  const shown = found.slice(0, room);
  const keys = (await keepGenuine(store, 'apiKey', shown)).map(({ id, label, tier, client: bound }): AccessRecord => ({
    subject: `key:${id}`,
    subjectName: label,
    ...(tier === 'admin'
      ? { level: 'manage', through: 'tier:admin' }
      : { level: 'read', through: bound?.name === name ? 'binding' : `include:${bound?.name}` }),
    grant: null,
  }));
  return { items: [...first, ...keys], nextCursor: found.length > room ? `key.${shown.at(-1)?.id ?? ''}` : null };
}

/** How many users and keys get a client's values through the clients that include it. */
export async function countIncludedReaders(store: Store, caller: Caller, ref: ClientRef): Promise<number> {
  const client = await allowOnClient(store, caller, 'grant.view', about.client(ref.client));
  const includers = await includersOf(readerOf(store), client);
  if (includers.length === 0) return 0;
  const readers = (await byRoleOrGrant(store, client, includers))
    .filter(
      ({ level, through, subject }) =>
        level === 'read' && through.startsWith('include:') && !subject.startsWith('group:'),
    )
    .map(({ subject }) => subject);
  const bound = { AND: [{ client: { includes: { some: { includedId: client.id } } } }, whereActive()] };
  const granted = [...new Set(readers)];
  let both = 0;
  for (const some of chunks(
    granted.filter((subject) => subject.startsWith('key:')),
    500,
  ))
    both += await store.db.orm.apiKey.count({ where: { ...bound, id: { in: some.map((key) => key.slice(4)) } } });
  return granted.length + (await store.db.orm.apiKey.count({ where: bound })) - both;
}
