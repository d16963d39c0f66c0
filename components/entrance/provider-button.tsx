'use client';

import type { ReactNode } from 'react';
import { ActionButton } from '@/components/ui/button';
import { visitProvider } from '@/lib/doors/dashboard/actions/sign-in';

/** With `again`, the provider asks who the user is even if it knows. */
export function ProviderButton({ next, again }: { next: string; again?: boolean }): ReactNode {
  return (
    <ActionButton action={() => visitProvider({ next, again })} onDone={(url) => location.assign(url)}>
      Continue with single sign-on
    </ActionButton>
  );
}
