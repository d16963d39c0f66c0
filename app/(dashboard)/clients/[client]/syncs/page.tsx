import type { ReactNode } from 'react';
import { ClientHeader } from '@/components/clients/client-header';
import { SyncTable } from '@/components/syncs/sync-table';
import { ButtonLink } from '@/components/ui/button';
import { Card } from '@/components/ui/page';
import { orNotFound, type PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { getClient } from '@/lib/operations/clients/summarize-clients';
import { listSyncs } from '@/lib/operations/syncs/list-syncs';
import { LIMITS } from '@/lib/pure/schemas/limits';
import { clientRef } from '@/lib/pure/schemas/secrets';

export const metadata = { title: 'Syncs' };

export default async function SyncsPage({ params }: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser('sync.view');
  const summary = await orNotFound(clientRef, await params, (ref) => getClient(store, user, ref));
  const { items } = await listSyncs(store, user, { client: summary.name, limit: LIMITS.syncs });
  const add = user.role === 'admin' && (
    <ButtonLink variant="primary" href={`/syncs/new?client=${summary.name}`}>
      Add a sync
    </ButtonLink>
  );
  return (
    <>
      <ClientHeader summary={summary} tab="Syncs" actions={items.length > 0 && add} />
      <Card>
        <SyncTable syncs={items} action={add} />
      </Card>
    </>
  );
}
