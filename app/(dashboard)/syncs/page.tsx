import type { ReactNode } from 'react';
import { SyncTable } from '@/components/syncs/sync-table';
import { ButtonLink } from '@/components/ui/button';
import { Card, PageHeader } from '@/components/ui/page';
import { requireUser } from '@/lib/doors/dashboard/session';
import { listAllSyncs } from '@/lib/operations/syncs/list-syncs';

export const metadata = { title: 'Syncs' };

export default async function AllSyncsPage(): Promise<ReactNode> {
  const { store, user } = await requireUser('sync.view');
  const syncs = await listAllSyncs(store, user);
  const add = user.role === 'admin' && (
    <ButtonLink variant="primary" href="/syncs/new">
      Add a sync
    </ButtonLink>
  );
  return (
    <>
      <PageHeader title="Syncs" parent={['Integrations', '/integrations']} actions={syncs.length > 0 && add}>
        Copies of a client’s secrets on platforms where <code>keyward run</code> cannot go.
      </PageHeader>
      <Card>
        <SyncTable syncs={syncs} action={add} />
      </Card>
    </>
  );
}
