'use client';

import { Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useDashboard } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { FormModal, Opener } from '@/components/ui/dialog';
import { Choice, TextField } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import { refusal } from '@/components/ui/result';
import { toast } from '@/components/ui/toast';
import { createWebhookAction } from '@/lib/doors/dashboard/actions/webhooks';
import { readHeaderLines } from '@/lib/pure/header-lines';
import type { CreatedWebhook, NewWebhook as Settings } from '@/lib/pure/schemas/webhooks';
import { ActionsField, FormatAndClient, HeadersField, readActions, UrlField } from './webhook-fields';

type Purpose = { label: string; hint: string } & Partial<Pick<Settings, 'actions' | 'outcomes'>>;

const PURPOSES: Purpose[] = [
  { label: 'Something needs attention', hint: 'Each new concern of the overview, once.', actions: ['concern.raise'] },
  {
    label: 'Secrets change',
    hint: 'One message for each change. For a deploy hook.',
    actions: ['secret.write', 'secret.delete', 'secret.restore', 'client.include'],
    outcomes: ['success'],
  },
  {
    label: 'Something is refused',
    hint: 'A wrong key, a failed sign-in, a read without the right.',
    actions: ['*'],
    outcomes: ['refused'],
  },
  { label: 'Other events', hint: 'Name the actions yourself.' },
];

function WebhookForm({ clients, onClose }: { clients: string[]; onClose: () => void }): ReactNode {
  const create = useAction(createWebhookAction);
  const { showOnce } = useDashboard();
  const [purpose, setPurpose] = useState(PURPOSES[0] as Purpose);
  // A concern belongs to no client.
  const hasClient = purpose !== PURPOSES[0];

  function submit(field: Fields): ReturnType<typeof create> | ReturnType<typeof refusal> {
    const headers = readHeaderLines(field('headers'));
    if (typeof headers === 'string') return refusal(headers, 'headers');
    const { actions = readActions(field('actions')), outcomes } = purpose;
    const format = field('format') as Settings['format'];
    return create({
      name: field('name'),
      url: field('url'),
      client: field('client') || null,
      actions,
      outcomes,
      format,
      headers,
    });
  }
  function done({ format, secret, warning }: CreatedWebhook): void {
    toast(warning ?? 'Created the webhook.', warning ? 'bad' : undefined);
    if (format === 'slack') return;
    showOnce({
      title: 'Copy the signing secret',
      description: 'A receiver can check each message with it and a Standard Webhooks library. It is shown this once.',
      label: 'secret',
      text: secret,
    });
  }

  return (
    <FormModal
      title="Create a webhook"
      description="It gets events from now on, and never a value."
      submit="Create"
      action={submit}
      onDone={done}
      onClose={onClose}
    >
      <TextField name="name" label="Name" placeholder="Operations chat" />
      <UrlField hint="It is stored encrypted. Only its host is shown again." />
      <fieldset className="grid grid-cols-1 gap-2">
        <legend className="mb-1.5 font-medium">Send when</legend>
        {PURPOSES.map((one) => (
          <Choice
            key={one.label}
            type="radio"
            name="purpose"
            label={one.label}
            hint={one.hint}
            checked={one === purpose}
            onChange={() => setPurpose(one)}
          />
        ))}
      </fieldset>
      {!purpose.actions && <ActionsField />}
      <FormatAndClient clients={hasClient ? clients : undefined} />
      <HeadersField hint="Optional. One on each line." />
    </FormModal>
  );
}

export function NewWebhook({ clients }: { clients: string[] }): ReactNode {
  return (
    <Opener
      variant="primary"
      label={
        <>
          <Plus /> Create a webhook
        </>
      }
    >
      {(close) => <WebhookForm clients={clients} onClose={close} />}
    </Opener>
  );
}
