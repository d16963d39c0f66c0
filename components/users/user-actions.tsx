import type { ComponentProps, ReactNode } from 'react';
import { useDashboard } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { FormDialog, Opener } from '@/components/ui/dialog';
import { toast } from '@/components/ui/toast';
import { resetSignInAction, updateUserAction } from '@/lib/doors/dashboard/actions/users';
import type { UserRecord } from '@/lib/pure/schemas/users';
import { ChangeRole } from './change-role';
import { DisableUser } from './disable-user';
import { invitationText } from './invitation-text';

export function ResetSignIn({ user: { id, name, email, status } }: { user: UserRecord }): ReactNode {
  const { viewer, showOnce } = useDashboard();
  const resetSignIn = useAction(resetSignInAction);
  // Resetting one's own would end this session before the link could be shown.
  if (status === 'disabled' || email === viewer.email) return null;
  return (
    <FormDialog
      button={{ label: status === 'invited' ? 'Make a new link' : 'Reset sign-in' }}
      title={`Reset the sign-in of ${name}?`}
      description="Their password, second factor, sessions, personal keys and any earlier link stop working. You get a new one-time link for them."
      submit="Reset"
      action={() => resetSignIn({ id })}
      onDone={(invitation) => showOnce(invitationText(invitation))}
    />
  );
}

export function UserActions({ user, ...held }: ComponentProps<typeof ChangeRole>): ReactNode {
  const updateUser = useAction(updateUserAction);
  const { id, name, status } = user;

  return (
    <div className="flex flex-wrap gap-2 border-t pt-4">
      <ChangeRole user={user} {...held} />
      <ResetSignIn user={user} />
      {status === 'disabled' && (
        <ActionButton action={() => updateUser({ id, disabled: false })} onDone={() => toast(`Enabled ${name}.`)}>
          Enable
        </ActionButton>
      )}
      {status !== 'disabled' && (
        <Opener label="Disable" variant="risky">
          {(close) => <DisableUser user={user} onClose={close} />}
        </Opener>
      )}
    </div>
  );
}
