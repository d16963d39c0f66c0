import type { ReactNode } from 'react';
import { Card, Empty, PageHeader } from '@/components/ui/page';
import { NewWebhook } from '@/components/webhooks/new-webhook';
import { WebhookPanel } from '@/components/webhooks/webhook-panel';
import { WebhookTable } from '@/components/webhooks/webhook-table';
import { readFilters, type PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { listClientNames } from '@/lib/operations/clients/list-clients';
import { listDeliveries, listWebhooks } from '@/lib/operations/webhooks/list-webhooks';
import { paging } from '@/lib/pure/schemas/common';
import { LIMITS } from '@/lib/pure/schemas/limits';

export const metadata = { title: 'Webhooks' };

export default async function WebhooksPage(props: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser('webhook.view');
  const [{ items }, { query }, { webhook }] = await Promise.all([
    listWebhooks(store, user, { limit: LIMITS.webhooks }),
    readFilters(paging, props),
    props.searchParams,
  ]);
  const chosen = items.find(({ id }) => id === webhook);
  const clients = user.role === 'admin' ? await listClientNames(store, user, 'client.view') : [];
  const add = user.role === 'admin' && <NewWebhook clients={clients} />;
  return (
    <>
      <PageHeader title="Webhooks" parent={['Integrations', '/integrations']} actions={add}>
        Send events to a chat, or to a hook that redeploys an application.
      </PageHeader>
      <Card>
        {items.length > 0 ? (
          <WebhookTable webhooks={items} />
        ) : (
          <Empty title="No webhooks yet">
            With one, nobody has to open the dashboard to hear of an expiring key or a failed backup.
          </Empty>
        )}
      </Card>
      {chosen && (
        <WebhookPanel
          webhook={chosen}
          clients={clients}
          deliveries={await listDeliveries(store, user, { id: chosen.id, ...query })}
        />
      )}
    </>
  );
}
