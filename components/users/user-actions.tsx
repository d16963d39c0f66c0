import type { ReactNode } from 'react';
import { useDashboard } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { FormDialog } from '@/components/ui/dialog';
import { Choice } from '@/components/ui/fields';
import { Time } from '@/components/ui/time';
import { toast } from '@/components/ui/toast';
import { plural } from '@/lib/base/text';
import {
  changeRoleAction,
  disableUserAction,
  enableUserAction,
  resetSignInAction,
} from '@/lib/doors/dashboard/actions/users';
import type { KeyRecord } from '@/lib/pure/schemas/keys';
import type { UserRecord } from '@/lib/pure/schemas/users';
import { invitationText } from './invitation-text';

interface Props {
  user: UserRecord;
  /** The active keys that this user issued. */
  keys: KeyRecord[];
}

function Disable({ user: { id, name }, keys }: Props): ReactNode {
  const disableUser = useAction(disableUserAction);
  return (
    <FormDialog
      button={{ label: 'Disable', variant: 'risky' }}
      title={`Disable ${name}?`}
      description="They are signed out from their next request. You can enable them again."
      submit="Disable"
      variant="danger"
      action={(field) => disableUser({ id, revokeKeys: Boolean(field('revokeKeys')) })}
      onDone={() => toast(`Disabled ${name}.`)}
    >
      {keys.length > 0 && (
        <>
          <Choice
            name="revokeKeys"
            label={`Also revoke the ${plural(keys.length, 'API key')} that they issued`}
            hint="They saw each key once, and may have kept it. Programs that use one will be refused."
          />
          <ul className="divide-y rounded-lg border">
            {keys.map((key) => (
              <li key={key.id} className="px-3 py-2">
                {key.label}{' '}
                <span className="text-muted">
                  · {key.tier} · last used <Time value={key.lastUsedAt} />
                </span>
              </li>
            ))}
          </ul>
        </>
      )}
    </FormDialog>
  );
}

export function UserActions({ user, keys }: Props): ReactNode {
  const { viewer, showOnce } = useDashboard();
  const changeRole = useAction(changeRoleAction);
  const resetSignIn = useAction(resetSignInAction);
  const enableUser = useAction(enableUserAction);
  const { id, name, status } = user;
  const role = user.role === 'admin' ? 'auditor' : 'admin';
  return (
    <div className="flex flex-wrap gap-2 border-t pt-4">
      <FormDialog
        button={{ label: `Make an ${role}` }}
        title={`Make ${name} an ${role}?`}
        description={
          role === 'admin'
            ? 'From their next request they can read every secret and change everything.'
            : 'From their next request they can read no value and change nothing.'
        }
        submit="Change the role"
        action={() => changeRole({ id, role })}
        onDone={() => toast(`${name} is now an ${role}.`)}
      />
      {/* Resetting one's own would end this session before the link could be shown. */}
      {status !== 'disabled' && user.email !== viewer.email && (
        <FormDialog
          button={{ label: status === 'invited' ? 'Make a new link' : 'Reset sign-in' }}
          title={`Reset the sign-in of ${name}?`}
          description="Their password, second factor, sessions and any earlier link stop working. You get a new one-time link for them."
          submit="Reset"
          action={() => resetSignIn({ id })}
          onDone={(invitation) => showOnce(invitationText(invitation))}
        />
      )}
      {status === 'disabled' && (
        <ActionButton action={() => enableUser({ id })} onDone={() => toast(`Enabled ${name}.`)}>
          Enable
        </ActionButton>
      )}
      {status !== 'disabled' && <Disable user={user} keys={keys} />}
    </div>
  );
}
