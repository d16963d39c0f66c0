'use client';

import { useState, type ReactNode } from 'react';
import type { Viewer } from '@/lib/doors/dashboard/viewer';
import { ConfirmIdentity } from './confirm-identity';
import { DashboardContext, type OneTimeText } from './dashboard-context';
import { ShownOnce } from './shown-once';

/** Holds the dialogs that any page may need. */
export function DashboardProvider({ viewer, children }: { viewer: Viewer; children: ReactNode }): ReactNode {
  const [asking, setAsking] = useState<{ answer: (confirmed: boolean) => void }>();
  // Kept here, above every page, so that no refresh can take a new key off the screen.
  const [shown, showOnce] = useState<OneTimeText>();

  const askWhoItIs = (): Promise<boolean> =>
    new Promise<boolean>((answer) => setAsking({ answer })).finally(() => setAsking(undefined));

  return (
    <DashboardContext value={{ viewer, showOnce, askWhoItIs }}>
      {children}
      {asking && <ConfirmIdentity answer={asking.answer} />}
      {shown && <ShownOnce {...shown} onClose={() => showOnce(undefined)} />}
    </DashboardContext>
  );
}
