'use client';

import type { ReactNode } from 'react';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { FormDialog } from '@/components/ui/dialog';
import { Link } from '@/components/ui/link';
import { Card, Table } from '@/components/ui/page';
import { useQuery } from '@/components/ui/use-query';
import { groupLink } from '@/lib/base/links';
import { createGroupAction } from '@/lib/doors/dashboard/actions/access';
import type { GroupRecord } from '@/lib/pure/schemas/access';
import type { UserRecord } from '@/lib/pure/schemas/users';
import { GroupFields, readGroup } from './group-fields';

export function Groups({ groups, users }: { groups: GroupRecord[]; users: UserRecord[] }): ReactNode {
  const createGroup = useAction(createGroupAction);
  const query = useQuery();
  const create = (
    <AdminOnly>
      <FormDialog
        button={{ label: 'New group' }}
        title="New group"
        description="You give it access next."
        submit="Create"
        action={(field) => createGroup(readGroup(field, users))}
        onDone={({ name }) => query.set({ group: name })}
      >
        <GroupFields users={users} />
      </FormDialog>
    </AdminOnly>
  );
  return (
    <Card
      anchor="groups"
      title="Groups"
      description="Give a group access once, and all its members have it."
      actions={create}
    >
      {groups.length > 0 && (
        <Table label="Groups" columns={{ Name: '', Members: 'w-28' }}>
          {groups.map(({ name, members }) => (
            <tr key={name}>
              <td>
                <Link href={groupLink(name)} scroll={false} className="row-link block truncate font-medium">
                  {name}
                </Link>
              </td>
              <td className="tabular-nums">{members.length}</td>
            </tr>
          ))}
        </Table>
      )}
    </Card>
  );
}
