'use client';

import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { AdminOnly, useDashboard } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { FormModal } from '@/components/ui/dialog';
import { SelectField, TextField } from '@/components/ui/fields';
import { LinkedOpener } from '@/components/ui/linked-opener';
import { inviteUserAction } from '@/lib/doors/dashboard/actions/users';
import type { Role } from '@/lib/pure/schemas/users';
import { invitationText } from './invitation-text';

export function InviteUser(): ReactNode {
  const { showOnce } = useDashboard();
  const inviteUser = useAction(inviteUserAction);
  const label = (
    <>
      <Plus /> Invite
    </>
  );
  return (
    <AdminOnly>
      <LinkedOpener name="invite" variant="primary" label={label}>
        {(close) => (
          <FormModal
            title="Invite a user"
            description="You get a one-time link to pass on. Keyward sends no mail."
            submit="Make the link"
            onClose={close}
            action={(field) => inviteUser({ name: field('name'), email: field('email'), role: field('role') as Role })}
            onDone={(invitation) => showOnce(invitationText(invitation))}
          >
            <TextField name="name" label="Name" autoCapitalize="words" />
            <TextField name="email" label="Email" type="email" />
            <SelectField
              name="role"
              label="Role"
              options={Object.entries({
                auditor: 'Auditor: reads no value, changes nothing',
                admin: 'Admin: may do everything',
              })}
            />
          </FormModal>
        )}
      </LinkedOpener>
    </AdminOnly>
  );
}
