import type { ReactNode } from 'react';
import { SecondFactor } from '@/components/account/second-factor';
import { DashboardProvider } from '@/components/shell/dashboard-provider';
import { SignOut } from '@/components/shell/sign-out';
import { ButtonLink } from '@/components/ui/button';
import { Heading } from '@/components/ui/page';
import { requireSession } from '@/lib/doors/dashboard/session';
import { describeViewer } from '@/lib/doors/dashboard/viewer';
import { getOwnSignIn } from '@/lib/operations/users/own-password';

export const metadata = { title: 'Second factor' };

/** It sends nobody on by itself, which would take the recovery codes off the screen. */
export default async function EnrolPage(): Promise<ReactNode> {
  const { store, user } = await requireSession();
  const { password, recoveryCodesLeft } = await getOwnSignIn(store, user);
  return (
    <DashboardProvider viewer={await describeViewer(store, user)}>
      {user.mustEnrol ? (
        <Heading title="Add a second factor">This server requires one of everyone who has a password.</Heading>
      ) : (
        <Heading title="You are ready" />
      )}
      <SecondFactor
        recoveryCodesLeft={recoveryCodesLeft}
        hasPassword={password}
        required={store.config.requireSecondFactor}
      />
      {!user.mustEnrol && (
        <ButtonLink variant="primary" href="/">
          Continue
        </ButtonLink>
      )}
      <SignOut>Sign out</SignOut>
    </DashboardProvider>
  );
}
