import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import { Badge } from '@/components/ui/notice';
import { Table } from '@/components/ui/page';
import { webhookLink } from '@/lib/base/links';
import type { WebhookRecord } from '@/lib/pure/schemas/webhooks';

export function describeEvents({ actions, outcomes, client }: WebhookRecord): string {
  return `${actions.join(', ')}${outcomes.length < 3 ? ` (${outcomes.join(', ')})` : ''}${client ? ` in ${client}` : ''}`;
}

export function WebhookTable({ webhooks }: { webhooks: WebhookRecord[] }): ReactNode {
  return (
    <Table label="Webhooks" columns={{ Name: '', Events: 'w-2/5 max-sm:hidden', State: 'w-28' }}>
      {webhooks.map((webhook) => (
        <tr key={webhook.id}>
          <td>
            <Link href={webhookLink(webhook.id)} scroll={false} className="row-link block truncate font-medium">
              {webhook.name}
            </Link>
            <p className="text-muted truncate text-xs">{webhook.readable ? webhook.origin : 'Does not decrypt'}</p>
          </td>
          <td className="max-sm:hidden">
            <code className="text-muted block truncate">{describeEvents(webhook)}</code>
          </td>
          <td>
            {webhook.failingSince || !webhook.readable ? (
              <Badge tone="bad">Failing</Badge>
            ) : (
              <Badge tone="good">Active</Badge>
            )}
          </td>
        </tr>
      ))}
    </Table>
  );
}
