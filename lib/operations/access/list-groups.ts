import { KeywardError } from '@/lib/base/errors';
import type { GroupRecord } from '@/lib/pure/schemas/access';
import { toPage, type Page, type Paging } from '@/lib/pure/schemas/common';
import type { Group, Orm } from '@/lib/store/db/database';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { shownName } from '@/lib/store/rights/find-client';
import { checkGenuine, keepGenuine } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';

export async function findGroup(orm: Orm, name: string): Promise<Group> {
  const group = await orm.group.findUnique({ where: { name } });
  if (group?.name !== name) throw new KeywardError('not_found', `There is no group named ${shownName(name)}.`);
  return group;
}

export function toGroupRecord({ id, name, createdAt }: Group, members: string[]): GroupRecord {
  return { id, name, members: members.toSorted(), createdAt: createdAt.toISOString() };
}

/** Forged groups and members are left out, so that a form which is filled from this does not sign them. */
export async function describeGroups(store: Store, rows: Group[]): Promise<GroupRecord[]> {
  const groups = await keepGenuine(store, 'group', rows);
  const found = await store.db.orm.membership.findMany({
    where: { groupId: { in: groups.map(({ id }) => id) } },
    include: { user: true },
  });
  const members = new Map(groups.map(({ id }) => [id, [] as string[]]));
  for (const { groupId, user } of await keepGenuine(store, 'membership', found))
    if (await checkGenuine(store, 'user', user)) members.get(groupId)?.push(user.email);
  return groups.map((group) => toGroupRecord(group, members.get(group.id) ?? []));
}

export async function listGroups(store: Store, caller: Caller, { cursor, limit }: Paging): Promise<Page<GroupRecord>> {
  await allow(store, caller, 'user.view');
  const rows = await store.db.orm.group.findMany({
    where: { name: { gt: cursor } },
    orderBy: { name: 'asc' },
    take: limit + 1,
  });
  const page = toPage(rows, limit, ({ name }) => name);
  return { ...page, items: await describeGroups(store, page.items) };
}
