import type { ReactNode } from 'react';
import { ExportLink } from '@/components/audit/export-link';
import { Card, PageHeader } from '@/components/ui/page';
import { GroupPanel } from '@/components/users/group-panel';
import { Groups } from '@/components/users/groups';
import { InviteUser } from '@/components/users/invite-user';
import { UserPanel } from '@/components/users/user-panel';
import { UserTable } from '@/components/users/user-table';
import type { PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { getAccessOf } from '@/lib/operations/access/list-grants';
import { listGroups } from '@/lib/operations/access/list-groups';
import { getChecklist } from '@/lib/operations/checklists/leaks';
import { countKeysIssuedBy, listUsers } from '@/lib/operations/users/list-users';
import { LIMITS } from '@/lib/pure/schemas/limits';

export const metadata = { title: 'Users' };

export default async function UsersPage({ searchParams }: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser('user.view');
  const [users, { items: groups }, query] = await Promise.all([
    listUsers(store, user),
    listGroups(store, user, { limit: LIMITS.pageSize }),
    searchParams,
  ]);
  const group = groups.find(({ name }) => name === query.group);
  const chosen = users.find(({ id }) => id === query.user);
  const actions = (
    <>
      <ExportLink href="/access/export?format=csv">Export an access review</ExportLink>
      <InviteUser groups={groups.map(({ name }) => name)} />
    </>
  );
  return (
    <>
      <PageHeader title="Users" actions={actions}>
        Admins may do everything, members what you give them. Auditors see no value.
      </PageHeader>
      <Card>
        <UserTable users={users} />
      </Card>
      {(users.length > 1 || groups.length > 0) && <Groups groups={groups} users={users} />}
      {chosen && (
        <UserPanel
          user={chosen}
          keys={await countKeysIssuedBy(store, user, chosen)}
          values={await getChecklist(store, user, { actor: `user:${chosen.email}` })}
          groups={groups.filter(({ members }) => members.includes(chosen.email)).map(({ name }) => name)}
          access={await getAccessOf(store, user, { kind: 'user', id: chosen.id })}
        />
      )}
      {group && (
        <GroupPanel
          group={group}
          users={users}
          access={await getAccessOf(store, user, { kind: 'group', id: group.id })}
        />
      )}
    </>
  );
}
