'use client';

import { Plus, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { z } from 'zod';
import { GrantFields, readGrant } from '@/components/access/grant-fields';
import { AdminOnly, useDashboard } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { useLoaded } from '@/components/shell/use-loaded';
import { Button } from '@/components/ui/button';
import { FormModal } from '@/components/ui/dialog';
import { TextField, Ticks } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import { LinkedOpener } from '@/components/ui/linked-opener';
import { scopeChoicesAction } from '@/lib/doors/dashboard/actions/access';
import { inviteUserAction } from '@/lib/doors/dashboard/actions/users';
import type { invitation, Role } from '@/lib/pure/schemas/users';
import { invitationText } from './invitation-text';
import { RoleField } from './role-field';

function InviteForm({ groups, onClose }: { groups: string[]; onClose: () => void }): ReactNode {
  const { showOnce } = useDashboard();
  const inviteUser = useAction(inviteUserAction);
  const choices = useLoaded(scopeChoicesAction, undefined);
  const [role, setRole] = useState<Role>('member');
  const [rows, setRows] = useState<number[]>([]);
  const accessFrom = (field: Fields): Pick<z.input<typeof invitation>, 'groups' | 'grants'> => ({
    groups: groups.filter((name) => field(`group ${name}`)),
    grants: rows.map((row) => readGrant(field, `${row} `)),
  });
  return (
    <FormModal
      title="Invite a user"
      description="You get a one-time link to pass on. Keyward sends no mail."
      submit="Make the link"
      onClose={onClose}
      action={(field) =>
        inviteUser({ name: field('name'), email: field('email'), role, ...(role === 'member' && accessFrom(field)) })
      }
      onDone={(invited) => showOnce(invitationText(invited))}
    >
      <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
        <TextField name="name" label="Name" autoCapitalize="words" />
        <TextField name="email" label="Email" type="email" />
      </div>
      <RoleField role={role} onChange={setRole} />
      {role === 'member' && (
        <>
          {groups.length > 0 && (
            <Ticks legend="Groups" options={groups.map((name) => ({ name: `group ${name}`, label: name }))} />
          )}
          {rows.map((row, index) => (
            <fieldset key={row} aria-label={`Access ${index + 1}`} className="relative min-w-0 rounded-lg border p-3">
              <GrantFields prefix={`${row} `} choices={choices} />
              <div className="absolute top-0.5 right-0.5">
                <Button
                  variant="quiet"
                  aria-label={`Remove access ${index + 1}`}
                  onClick={() => setRows(rows.filter((other) => other !== row))}
                >
                  <X />
                </Button>
              </div>
            </fieldset>
          ))}
          <Button className="justify-self-start" onClick={() => setRows([...rows, (rows.at(-1) ?? 0) + 1])}>
            <Plus /> Add access
          </Button>
        </>
      )}
    </FormModal>
  );
}

export function InviteUser({ groups }: { groups: string[] }): ReactNode {
  const label = (
    <>
      <Plus /> Invite
    </>
  );
  return (
    <AdminOnly>
      <LinkedOpener name="invite" variant="primary" label={label}>
        {(close) => <InviteForm groups={groups} onClose={close} />}
      </LinkedOpener>
    </AdminOnly>
  );
}
