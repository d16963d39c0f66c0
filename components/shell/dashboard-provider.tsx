'use client';

import { useState, type ReactNode } from 'react';
import type { VisitProvider } from '@/components/entrance/provider-button';
import type { Action } from '@/lib/base/result';
import type { Actions } from './actions';
import { ConfirmIdentity } from './confirm-identity';
import { DashboardContext, type OneTimeText, type Viewer } from './dashboard-context';
import { ShownOnce } from './shown-once';

interface Props {
  viewer: Viewer;
  actions: Actions;
  visitProvider: VisitProvider | undefined;
  children: ReactNode;
}

/** Gives components the server actions, and deals in one place with a session that has ended or grown old. */
export function DashboardProvider({ viewer, actions, visitProvider, children }: Props): ReactNode {
  const [asking, setAsking] = useState<{ answer: (confirmed: boolean) => void }>();
  // Kept here, above every page, so that no refresh can take a new key off the screen.
  const [shown, showOnce] = useState<OneTimeText>();

  function guard(action: Action<unknown>): Action<unknown> {
    return async (input) => {
      const result = await action(input);
      if (result.ok) return result;
      if (result.code === 'unauthenticated')
        location.assign(`/sign-in?${new URLSearchParams({ expired: '1', next: location.pathname + location.search })}`);
      if (result.code !== 'reauthentication_required') return result;
      const confirmed = await new Promise<boolean>((answer) => setAsking({ answer }));
      setAsking(undefined);
      return confirmed ? action(input) : result;
    };
  }

  const guarded = Object.fromEntries(
    Object.entries(actions).map(([name, action]) => [name, guard(action as Action<unknown>)]),
  );
  return (
    <DashboardContext value={{ ...(guarded as unknown as Actions), viewer, showOnce }}>
      {children}
      {asking && <ConfirmIdentity visitProvider={visitProvider} answer={asking.answer} />}
      {shown && <ShownOnce {...shown} onClose={() => showOnce(undefined)} />}
    </DashboardContext>
  );
}
