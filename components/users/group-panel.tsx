'use client';

import type { ReactNode } from 'react';
import { AccessSection } from '@/components/access/access-section';
import { AdminOnly, useDashboard } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { BasedDialog } from '@/components/ui/basis';
import { Modal } from '@/components/ui/dialog';
import { auditLink, Link } from '@/components/ui/link';
import { Facts } from '@/components/ui/page';
import { toast } from '@/components/ui/toast';
import { useQuery } from '@/components/ui/use-query';
import { userLink } from '@/lib/base/links';
import { plural } from '@/lib/base/text';
import { deleteGroupAction, updateGroupAction } from '@/lib/doors/dashboard/actions/access';
import type { HeldAccess } from '@/lib/operations/access/list-grants';
import type { GroupRecord } from '@/lib/pure/schemas/access';
import type { UserRecord } from '@/lib/pure/schemas/users';
import { GroupFields, readGroup } from './group-fields';

export function GroupPanel({
  group,
  users,
  access,
}: {
  group: GroupRecord;
  users: UserRecord[];
  access: HeldAccess;
}): ReactNode {
  const { viewer } = useDashboard();
  const updateGroup = useAction(updateGroupAction);
  const deleteGroup = useAction(deleteGroupAction);
  const query = useQuery();
  const { name } = group;
  const members = users.filter(({ email }) => group.members.includes(email));
  const based = { record: group, labels: { members: 'Members' } };
  const close = (): void => query.set({ group: undefined });
  if (!query.get('group')) return null;
  return (
    <Modal side title={name} description={`A group with ${plural(members.length, 'member')}`} onClose={close}>
      <Facts
        facts={{
          Members:
            members.length === 0
              ? 'None yet'
              : members.map((member) => (
                  <p key={member.id}>
                    <Link className="link" scroll={false} href={userLink(member.id)}>
                      {member.name}
                    </Link>
                  </p>
                )),
          History: (
            <Link className="link" href={auditLink({ target: `group:${name}` })}>
              What was done to it
            </Link>
          ),
        }}
      />
      <AccessSection
        subject={`group:${name}`}
        name={name}
        access={access}
        otherwise="None yet."
        editable={viewer.isAdmin}
      />
      <AdminOnly>
        <div className="flex flex-wrap gap-2 border-t pt-4">
          <BasedDialog
            {...based}
            button={{ label: 'Edit' }}
            title={`Edit ${name}`}
            description="Members gain or lose its access from their next request."
            submit="Save"
            action={(field, basedOn, shown) => updateGroup({ group: name, basedOn, ...readGroup(field, users, shown) })}
            onDone={(saved) => query.set({ group: saved.name })}
          >
            {(shown) => <GroupFields group={shown} users={users} />}
          </BasedDialog>
          <BasedDialog
            {...based}
            button={{ label: 'Delete', variant: 'risky' }}
            title={`Delete ${name}?`}
            description={`Its members will lose the access of its ${plural(access.grants.length, 'grant')}.`}
            submit="Delete"
            variant="danger"
            action={(_field, basedOn) => deleteGroup({ name, basedOn })}
            onDone={() => {
              close();
              toast(`Deleted ${name}.`);
            }}
          />
        </div>
      </AdminOnly>
    </Modal>
  );
}
