import type { ReactNode } from 'react';
import { CodeField } from '@/components/entrance/code-field';
import { ProviderButton } from '@/components/entrance/provider-button';
import { Modal } from '@/components/ui/dialog';
import { TextField } from '@/components/ui/fields';
import { Form } from '@/components/ui/form';
import { confirmIdentityAction } from '@/lib/doors/dashboard/actions/account';
import { useDashboard } from './dashboard-context';
import { useAction } from './use-action';

export function ConfirmIdentity({ answer }: { answer: (confirmed: boolean) => void }): ReactNode {
  const { viewer } = useDashboard();
  const confirmIdentity = useAction(confirmIdentityAction);
  return (
    <Modal
      title="Confirm that it is you"
      description={
        viewer.unproven
          ? 'Your identity provider does not say when you last signed in.'
          : 'Your last sign-in is over 15 minutes old.'
      }
      onClose={() => answer(false)}
    >
      {viewer.proof && (
        <Form
          wide
          submit="Confirm"
          action={(field) => confirmIdentity({ password: field('password'), code: field('code') })}
          onDone={() => answer(true)}
        >
          <input hidden readOnly autoComplete="username" value={viewer.email} />
          {viewer.proof === 'password' ? (
            <TextField name="password" label="Password" type="password" autoComplete="current-password" />
          ) : (
            <CodeField />
          )}
        </Form>
      )}
      {viewer.hasProvider && !(viewer.unproven && viewer.proof) && (
        <ProviderButton next={location.pathname + location.search} again onBack={() => answer(true)} />
      )}
    </Modal>
  );
}
