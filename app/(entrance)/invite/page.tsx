import { connection } from 'next/server';
import type { ReactNode } from 'react';
import { InvitationForm } from '@/components/entrance/invitation-form';
import { ProviderButton } from '@/components/entrance/provider-button';
import { Heading } from '@/components/ui/page';
import { sharedStore } from '@/lib/doors/dashboard/shared-store';

export const metadata = { title: 'Invitation' };

export default async function InvitePage(): Promise<ReactNode> {
  await connection();
  return (
    <>
      <Heading title="Join Keyward" />
      <InvitationForm />
      {sharedStore().config.oidc && <ProviderButton next="/" />}
    </>
  );
}
