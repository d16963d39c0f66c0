import { useState, type ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { useLoaded } from '@/components/shell/use-loaded';
import { BasedDialog } from '@/components/ui/basis';
import { Notice } from '@/components/ui/notice';
import { toast } from '@/components/ui/toast';
import { someNames } from '@/lib/base/text';
import { leftBehindAction, updateUserAction } from '@/lib/doors/dashboard/actions/users';
import type { HeldAccess } from '@/lib/operations/access/list-grants';
import { describeScope } from '@/lib/pure/access';
import type { Role, UserRecord } from '@/lib/pure/schemas/users';
import { Invitations } from './disable-user';
import { RoleField } from './role-field';

interface Props {
  user: UserRecord;
  groups: string[];
  access: HeldAccess;
}

function EndedInvitations({ id }: { id: string }): ReactNode {
  const left = useLoaded(leftBehindAction, { id });
  return left?.ok && <Invitations {...left.data} />;
}

function RoleFields({ user, groups, access }: Props): ReactNode {
  const [role = user.role, setRole] = useState<Role>();
  const lost = [
    ...groups.map((name) => `the group ${name}`),
    ...access.grants
      .filter(({ subject }) => subject.startsWith('user:'))
      .map((grant) => `${grant.level} on ${describeScope(grant)}`),
  ];
  return (
    <>
      <RoleField role={user.role} onChange={setRole} />
      {role === 'auditor' && role !== user.role && (
        <Notice tone="warn">
          An auditor reads no value, so they lose all their groups and grants{lost.length > 0 && `: ${someNames(lost)}`}
          .
        </Notice>
      )}
      {user.role === 'admin' && role !== 'admin' && <EndedInvitations id={user.id} />}
    </>
  );
}

export function ChangeRole({ user, ...held }: Props): ReactNode {
  const updateUser = useAction(updateUserAction);
  const { id, name } = user;
  return (
    <BasedDialog
      record={user}
      labels={{ role: 'Role' }}
      button={{ label: 'Change the role' }}
      title={`Change the role of ${name}`}
      description="It holds from their next request. The keys that they issued keep working."
      submit="Change the role"
      action={(field, basedOn) => updateUser({ id, role: field('role') as Role, basedOn })}
      onDone={({ role }) => toast(`${name} now has the role ${role}.`)}
    >
      {(shown) => <RoleFields user={shown} {...held} />}
    </BasedDialog>
  );
}
