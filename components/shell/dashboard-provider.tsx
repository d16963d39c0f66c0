'use client';

import { useState, type ReactNode } from 'react';
import type { Viewer } from '@/lib/doors/dashboard/viewer';
import { ConfirmIdentity } from './confirm-identity';
import { DashboardContext, type OneTimeText } from './dashboard-context';
import { ShownOnce } from './shown-once';
import { SignInAgain } from './sign-in-again';

/** All who ask while it is open get the same answer. The first of the pair is there for as long as it is open. */
function useQuestion(): [answer: ((yes: boolean) => void) | undefined, ask: () => Promise<boolean>] {
  const [waiting, setWaiting] = useState<((yes: boolean) => void)[]>([]);
  function answer(yes: boolean): void {
    setWaiting([]);
    for (const resolve of waiting) resolve(yes);
  }
  return [
    waiting.length > 0 ? answer : undefined,
    () => new Promise((resolve) => setWaiting((all) => [...all, resolve])),
  ];
}

/** Holds the dialogs that any page may need. */
export function DashboardProvider({ viewer, children }: { viewer: Viewer; children: ReactNode }): ReactNode {
  const [confirmed, askWhoItIs] = useQuestion();
  const [signedIn, askToSignIn] = useQuestion();
  // Kept here, above every page, so that no refresh can take a new key off the screen.
  const [shown, showOnce] = useState<OneTimeText>();

  return (
    <DashboardContext value={{ viewer, showOnce, askWhoItIs, askToSignIn }}>
      {children}
      {confirmed && <ConfirmIdentity answer={confirmed} />}
      {signedIn && <SignInAgain answer={signedIn} />}
      {shown && <ShownOnce {...shown} onClose={() => showOnce(undefined)} />}
    </DashboardContext>
  );
}
