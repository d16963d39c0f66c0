'use client';

import type { ReactNode } from 'react';
import { ActionButton } from '@/components/ui/button';
import type { Action } from '@/lib/base/result';

export type VisitProvider = Action<{ next: string; again?: boolean }, string>;

/** With `again`, the provider asks who the user is even if it knows. */
export function ProviderButton({
  visit,
  next,
  again,
}: {
  visit: VisitProvider;
  next: string;
  again?: boolean;
}): ReactNode {
  return (
    <ActionButton action={() => visit({ next, again })} onDone={(url) => location.assign(url)}>
      Continue with single sign-on
    </ActionButton>
  );
}
