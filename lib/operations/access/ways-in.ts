import { chunks } from '@/lib/base/async';
import { hasExpired } from '@/lib/base/time';
import { whereActive, WITH_CLIENT, type KeyRow } from '@/lib/operations/keys/key-record';
import { covers, includesLevel, LEVELS, scopeOf, type Labels, type Level } from '@/lib/pure/access';
import type { AccessRecord } from '@/lib/pure/schemas/access';
import type { Prisma, User } from '@/lib/store/db/database';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { selectSigned } from '@/lib/store/keyring/signed-columns';
import { keepGenuine } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import { toGrantRecord, WITH_NAMES, type GrantRow } from './grant-record';
import { describeGroups } from './list-groups';

const BY_ROLE: Partial<Record<string, Level>> = { admin: 'manage', auditor: 'list' };

const byLevel = (left: AccessRecord, right: AccessRecord): number =>
  LEVELS.indexOf(right.level) - LEVELS.indexOf(left.level);

export const forIncluderOf = ({ id }: KnownClient): object => ({ client: { includes: { some: { includedId: id } } } });

/** The condition that a grant or a key is for this client, or for one that includes it. */
export function forClientOrIncluder(client: KnownClient, includers: KnownClient[]): object[] {
  return includers.length > 0 ? [{ clientId: client.id }, forIncluderOf(client)] : [{ clientId: client.id }];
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

export async function activeKeys(
  store: Store,
  query: Pick<Prisma.ApiKeyFindManyArgs, 'where' | 'take'>,
): Promise<KeyRow[]> {
  const where = { AND: [query.where ?? {}, whereActive()] };
  return store.db.orm.apiKey.findMany({ ...query, where, include: WITH_CLIENT, orderBy: { id: 'asc' } });
}

/** One record for each way in by a role or a grant. A group's grant gives one for the group, and one for each member. */
export async function byRoleOrGrant(
  store: Store,
  client: KnownClient,
  includers: KnownClient[],
): Promise<AccessRecord[]> {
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
  const trusts = await keepGenuine(store, 'trust', await selectSigned(store.db.sql, 'trust', ''));

  const person = ({ email, name }: User): Pick<AccessRecord, 'subject' | 'subjectName'> => ({
    subject: `user:${email}`,
    subjectName: name,
  });
  const present = new Set([...users, ...groups, ...keys, ...trusts].map(({ id }) => id));
  const roles = users.flatMap((user) => {
    const level = BY_ROLE[user.role];
    return level ? [{ ...person(user), level, through: `role:${user.role}`, grant: null }] : [];
  });
  const granted = grants
    .filter(({ userId, groupId, keyId, trustId }) => present.has(userId ?? groupId ?? keyId ?? trustId ?? ''))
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
  // Two grants on one includer are one way in.
  const ways = granted.map(
    (record) => [`${record.subject} ${record.level} ${record.grant?.id ?? record.through}`, record] as const,
  );
  return [...roles, ...new Map(ways).values()].sort(byLevel);
}
