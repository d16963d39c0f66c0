'use client';

import type { ComponentProps, ReactNode } from 'react';
import { ActionButton, type Button } from '@/components/ui/button';
import { signOutAction } from '@/lib/doors/dashboard/actions/account';
import { useAction } from './use-action';

export function SignOut(props: Pick<ComponentProps<typeof Button>, 'aria-label' | 'children'>): ReactNode {
  const signOut = useAction(signOutAction);
  return (
    <ActionButton
      variant="quiet"
      action={() => signOut(undefined)}
      onDone={() => location.assign('/sign-in')}
      {...props}
    />
  );
}
