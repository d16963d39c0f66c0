import type { ReactNode } from 'react';
import { useDashboard } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { FormDialog } from '@/components/ui/dialog';
import { Choice } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import { refusal } from '@/components/ui/result';
import { Time } from '@/components/ui/time';
import { toast } from '@/components/ui/toast';
import type { Result } from '@/lib/base/result';
import { plural } from '@/lib/base/text';
import { resetSignInAction, updateUserAction } from '@/lib/doors/dashboard/actions/users';
import type { KeyRecord } from '@/lib/pure/schemas/keys';
import type { Role, UserRecord } from '@/lib/pure/schemas/users';
import { invitationText } from './invitation-text';
import { RoleField } from './role-field';

interface Props {
  user: UserRecord;
  /** The active keys that this user issued. */
  keys: KeyRecord[];
}

function Disable({ user: { id, name }, keys }: Props): ReactNode {
  const updateUser = useAction(updateUserAction);
  const issued = plural(keys.length, 'API key');
  function disable(field: Fields): Result<unknown> | Promise<Result<unknown>> {
    if (keys.length > 0 && !field('keys')) return refusal('Choose whether their keys are revoked.');
    return updateUser({ id, disabled: true, revokeKeys: field('keys') ? field('keys') === 'revoke' : undefined });
  }
  return (
    <FormDialog
      button={{ label: 'Disable', variant: 'risky' }}
      title={`Disable ${name}?`}
      description="They are signed out from their next request, and you get a checklist of the values that they hold. You can enable them again."
      submit="Disable"
      variant="danger"
      action={disable}
      onDone={() => toast(`Disabled ${name}.`)}
    >
      {keys.length > 0 && (
        <>
          <Choice
            type="radio"
            name="keys"
            value="revoke"
            label={`Revoke the ${issued} that they issued`}
            hint="Programs that use one will be refused."
          />
          <Choice
            type="radio"
            name="keys"
            value="keep"
            label={`Keep the ${issued}`}
            hint="They saw each key once, and may still have it."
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
  const updateUser = useAction(updateUserAction);
  const resetSignIn = useAction(resetSignInAction);

  const { id, name, status } = user;

  return (
    <div className="flex flex-wrap gap-2 border-t pt-4">
      <FormDialog
        button={{ label: 'Change the role' }}
        title={`Change the role of ${name}`}
        description="It holds from their next request. They keep their grants, their groups and the keys that they issued."
        submit="Change the role"
        action={(field) => updateUser({ id, role: field('role') as Role })}
        onDone={({ role }) => toast(`${name} now has the role ${role}.`)}
      >
        <RoleField role={user.role} />
      </FormDialog>
      {/* Resetting one's own would end this session before the link could be shown. */}
      {status !== 'disabled' && user.email !== viewer.email && (
        <FormDialog
          button={{ label: status === 'invited' ? 'Make a new link' : 'Reset sign-in' }}
          title={`Reset the sign-in of ${name}?`}
          description="Their password, second factor, sessions, personal keys and any earlier link stop working. You get a new one-time link for them."
          submit="Reset"
          action={() => resetSignIn({ id })}
          onDone={(invitation) => showOnce(invitationText(invitation))}
        />
      )}
      {status === 'disabled' && (
        <ActionButton action={() => updateUser({ id, disabled: false })} onDone={() => toast(`Enabled ${name}.`)}>
          Enable
        </ActionButton>
      )}
      {status !== 'disabled' && <Disable user={user} keys={keys} />}
    </div>
  );
}
