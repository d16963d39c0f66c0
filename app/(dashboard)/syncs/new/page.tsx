import type { ReactNode } from 'react';
import { ConnectSync } from '@/components/syncs/connect-sync';
import { SyncSteps } from '@/components/syncs/sync-steps';
import { ButtonLink } from '@/components/ui/button';
import { Card, Empty, PageHeader } from '@/components/ui/page';
import type { PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { listClientNames } from '@/lib/operations/clients/list-clients';
import { describePlatforms } from '@/lib/pure/platforms/platforms';
import { clientRef } from '@/lib/pure/schemas/secrets';

export const metadata = { title: 'Add a sync' };

export default async function NewSyncPage({ searchParams }: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser('sync.create');
  const clients = await listClientNames(store, user, 'client.view');
  const client = clientRef.safeParse(await searchParams).data?.client;
  return (
    <>
      <PageHeader title="Add a sync" parent={['Syncs', '/syncs']} />
      <SyncSteps current="Connect" />
      {clients.length > 0 ? (
        <ConnectSync platforms={describePlatforms()} clients={clients} client={client} />
      ) : (
        <Card>
          <Empty
            title="A sync sends a client’s secrets"
            action={<ButtonLink href="/clients?open=new">Create a client first</ButtonLink>}
          />
        </Card>
      )}
    </>
  );
}
