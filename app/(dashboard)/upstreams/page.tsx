import type { ReactNode } from 'react';
import { Card, Empty, PageHeader } from '@/components/ui/page';
import { NewUpstream } from '@/components/upstreams/new-upstream';
import { UpstreamCard } from '@/components/upstreams/upstream-card';
import { requireUser } from '@/lib/doors/dashboard/session';
import { listClientNames } from '@/lib/operations/clients/list-clients';
import { listUpstreams } from '@/lib/operations/upstreams/list-upstreams';
import { LIMITS } from '@/lib/pure/schemas/limits';

export const metadata = { title: 'Upstreams' };

export default async function UpstreamsPage(): Promise<ReactNode> {
  const { store, user } = await requireUser('upstream.view');
  const { items } = await listUpstreams(store, user, { limit: LIMITS.upstreams });
  const clients = user.role === 'admin' ? await listClientNames(store, user, 'client.view') : undefined;
  return (
    <>
      <PageHeader
        title="Upstreams"
        parent={['Integrations', '/integrations']}
        actions={clients && <NewUpstream clients={clients} />}
      >
        APIs that a key can call through Keyward, without seeing their credential.
      </PageHeader>
      {items.map((upstream) => (
        <UpstreamCard key={upstream.name} upstream={upstream} clients={clients} />
      ))}
      {items.length === 0 && (
        <Card>
          <Empty title="No upstreams yet">
            Store a provider’s key as a secret and add an upstream for it. Programs and coding agents then need only a
            Keyward key.
          </Empty>
        </Card>
      )}
    </>
  );
}
