import { connection } from 'next/server';
import type { ReactNode } from 'react';
import { openInvitation, signInByInvitation, visitProvider } from '@/app/_actions/sign-in';
import { InvitationForm } from '@/components/entrance/invitation-form';
import { ProviderButton } from '@/components/entrance/provider-button';
import { Heading } from '@/components/ui/page';
import { sharedStore } from '@/lib/server/shared-store';

export const metadata = { title: 'Invitation' };

export default async function InvitePage(): Promise<ReactNode> {
  await connection();
  return (
    <>
      <Heading title="Join Keyward" />
      <InvitationForm open={openInvitation} signIn={signInByInvitation} />
      {sharedStore().config.oidc && <ProviderButton visit={visitProvider} next="/" />}
    </>
  );
}
