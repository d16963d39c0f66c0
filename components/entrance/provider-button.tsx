'use client';

import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { ActionButton, Button } from '@/components/ui/button';
import { hasUnsavedWork } from '@/components/ui/leave-guard';
import { visitProvider } from '@/lib/doors/dashboard/actions/sign-in';

interface Props {
  next: string;
  /** The provider asks who the user is even if it knows. */
  again?: boolean;
  /** Once they say that they have signed in, in the other tab. */
  onBack?: () => void;
}

/** A page with unsaved edits stays, and the provider opens in another tab. */
export function ProviderButton({ next, again, onBack }: Props): ReactNode {
  const router = useRouter();
  const [elsewhere, setElsewhere] = useState(false);
  function visit(url: string): void {
    if (!hasUnsavedWork()) return location.assign(url);
    open(url, '_blank', 'noopener');
    setElsewhere(true);
  }
  return (
    <>
      <ActionButton action={() => visitProvider({ next, again })} onDone={visit}>
        Continue with single sign-on
      </ActionButton>
      {elsewhere && (
        <Button variant="primary" onClick={onBack ?? (() => router.refresh())}>
          I have signed in, in the other tab
        </Button>
      )}
    </>
  );
}
