'use client';

import type { ReactNode } from 'react';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { FormDialog, Modal } from '@/components/ui/dialog';
import { Live } from '@/components/ui/live';
import { Badge } from '@/components/ui/notice';
import { Card, Facts } from '@/components/ui/page';
import { Pager } from '@/components/ui/pager';
import { Time } from '@/components/ui/time';
import { toast } from '@/components/ui/toast';
import { useQuery } from '@/components/ui/use-query';
import { plural } from '@/lib/base/text';
import { deleteWebhookAction, resendDeliveryAction, testWebhookAction } from '@/lib/doors/dashboard/actions/webhooks';
import type { Page } from '@/lib/pure/schemas/common';
import type { DeliveryRecord, WebhookRecord } from '@/lib/pure/schemas/webhooks';
import { EditWebhook } from './edit-webhook';
import { FORMATS } from './webhook-fields';
import { describeEvents } from './webhook-table';

const TONES = { delivered: 'good', retrying: 'warn', failed: 'bad' } as const;

const tell = ({ error, status }: DeliveryRecord): void =>
  error ? toast(error, 'bad') : toast(`Delivered. The receiver answered ${status}.`);

function Deliveries({ id, page: { items, nextCursor } }: { id: string; page: Page<DeliveryRecord> }): ReactNode {
  const resend = useAction(resendDeliveryAction);
  return (
    <Card title="Deliveries" description={items.length === 0 && 'None yet.'}>
      {items.length > 0 && (
        <>
          <ul className="divide-y">
            {items.map(({ seq, action, state, attempts, at, error }) => (
              <li key={seq} className="flex items-center gap-2 py-2 pr-2 pl-4">
                <div className="min-w-0 flex-1">
                  <p>
                    <code>{action}</code> <Badge tone={TONES[state]}>{state}</Badge>
                  </p>
                  <p className="text-muted text-xs">
                    Event {seq} · <Time value={at} />
                    {attempts > 1 && ` · ${plural(attempts, 'attempt')}`}
                    {error && ` · ${state === 'delivered' ? 'Sending it again failed: ' : ''}${error}`}
                  </p>
                </div>
                <AdminOnly>
                  <ActionButton
                    variant="quiet"
                    aria-label={`Send again: event ${seq}`}
                    action={() => resend({ id, seq })}
                    onDone={tell}
                  >
                    Send again
                  </ActionButton>
                </AdminOnly>
              </li>
            ))}
          </ul>
          <Pager nextCursor={nextCursor} />
        </>
      )}
    </Card>
  );
}

export function WebhookPanel({
  webhook,
  deliveries,
  clients,
}: {
  webhook: WebhookRecord;
  deliveries: Page<DeliveryRecord>;
  clients: string[];
}): ReactNode {
  const test = useAction(testWebhookAction);
  const remove = useAction(deleteWebhookAction);
  const query = useQuery();
  const { id, name, origin, format, headerNames, failingSince, nextAttemptAt } = webhook;
  const close = (): void => query.set({ webhook: undefined, cursor: undefined });
  if (!query.get('webhook')) return null;
  return (
    <Modal side title={name} description={`A webhook to ${origin}`} onClose={close}>
      <Live every={5000} />
      <AdminOnly>
        <div className="flex flex-wrap gap-2">
          <ActionButton action={() => test({ id })} onDone={tell}>
            Send a test
          </ActionButton>
          {webhook.readable && <EditWebhook webhook={webhook} clients={clients} />}
          <FormDialog
            button={{ label: 'Delete', variant: 'risky' }}
            title={`Delete ${name}?`}
            description="Events that have not been delivered are not sent."
            submit="Delete"
            variant="danger"
            action={() => remove({ id })}
            onDone={close}
          />
        </div>
      </AdminOnly>
      <Facts
        facts={{
          Events: <code>{describeEvents(webhook)}</code>,
          Format: FORMATS[format],
          Headers: headerNames.length > 0 && <code>{headerNames.join(', ')}</code>,
          'Began to fail': failingSince && <Time value={failingSince} />,
          'Next attempt': nextAttemptAt && <Time value={nextAttemptAt} />,
        }}
      />
      <Deliveries id={id} page={deliveries} />
    </Modal>
  );
}
