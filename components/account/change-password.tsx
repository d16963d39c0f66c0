'use client';

import type { ReactNode } from 'react';
import { NewPasswordField } from '@/components/entrance/new-password-field';
import { useDashboard } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { FormDialog } from '@/components/ui/dialog';
import { TextField } from '@/components/ui/fields';
import { Card } from '@/components/ui/page';
import { toast } from '@/components/ui/toast';
import { changePasswordAction } from '@/lib/doors/dashboard/actions/account';

export function ChangePassword(): ReactNode {
  const { viewer } = useDashboard();
  const changePassword = useAction(changePasswordAction);
  const dialog = (
    <FormDialog
      button={{ label: 'Change the password' }}
      title="Change the password"
      submit="Change"
      action={(field) => changePassword({ password: field('password'), newPassword: field('newPassword') })}
      onDone={() => toast('Changed your password and ended your other sessions and personal keys.')}
    >
      <input hidden readOnly autoComplete="username" value={viewer.email} />
      <TextField name="password" label="Current password" type="password" autoComplete="current-password" />
      <NewPasswordField name="newPassword" label="New password" />
    </FormDialog>
  );
  return (
    <Card
      title="Password"
      description="Changing it ends your other sessions and your personal keys."
      actions={dialog}
    />
  );
}
