'use client';

import type { ComponentProps, ReactNode } from 'react';
import { ActionButton, type Button } from '@/components/ui/button';
import type { Result } from '@/lib/base/result';
import { signOutAction } from '@/lib/doors/dashboard/actions/account';

/** A session that has ended by itself is signed out too. */
async function signOut(): Promise<Result<void>> {
  const result = await signOutAction(undefined);
  return !result.ok && result.code === 'unauthenticated' ? { ok: true, data: undefined } : result;
}

export function SignOut(props: Pick<ComponentProps<typeof Button>, 'aria-label' | 'children'>): ReactNode {
  return <ActionButton variant="quiet" action={signOut} onDone={() => location.assign('/sign-in')} {...props} />;
}
