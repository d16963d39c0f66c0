import type { ReactNode } from 'react';
import { Card, PageHeader } from '@/components/ui/page';
import { InviteUser } from '@/components/users/invite-user';
import { UserPanel } from '@/components/users/user-panel';
import { UserTable } from '@/components/users/user-table';
import type { PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { listKeysIssuedBy, listUsers } from '@/lib/operations/users/list-users';

export const metadata = { title: 'Users' };

export default async function UsersPage({ searchParams }: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser();
  const [users, query] = await Promise.all([listUsers(store, user), searchParams]);
  const chosen = users.find(({ id }) => id === query.user);
  return (
    <>
      <PageHeader title="Users" actions={<InviteUser />}>
        An admin may do everything. An auditor sees names, keys and the audit log, but never a value.
      </PageHeader>
      <Card>
        <UserTable users={users} />
      </Card>
      {chosen && <UserPanel user={chosen} keys={await listKeysIssuedBy(store, user, chosen)} />}
    </>
  );
}
