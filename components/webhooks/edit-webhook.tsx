'use client';

import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { useBasis } from '@/components/ui/basis';
import { FormModal, Opener } from '@/components/ui/dialog';
import { Choice, TextField, Ticks } from '@/components/ui/fields';
import { editedIn, type Fields } from '@/components/ui/form';
import { refusal } from '@/components/ui/result';
import { toast } from '@/components/ui/toast';
import { updateWebhookAction } from '@/lib/doors/dashboard/actions/webhooks';
import { readHeaderLines } from '@/lib/pure/header-lines';
import type { WebhookRecord } from '@/lib/pure/schemas/webhooks';
import { ActionsField, FormatAndClient, HeadersField, readActions, UrlField } from './webhook-fields';

interface Props {
  webhook: WebhookRecord;
  clients: string[];
}

const OUTCOMES = [
  ['success', 'Succeeded'],
  ['refused', 'Was refused'],
  ['failed', 'Failed'],
] as const;

function EditForm({ clients, onClose, ...props }: Props & { onClose: () => void }): ReactNode {
  const update = useAction(updateWebhookAction);
  const { shown: webhook, send } = useBasis(props.webhook, {
    name: 'Name',
    origin: 'URL',
    actions: 'Actions',
    outcomes: 'Outcomes',
    format: 'Format',
    client: 'Client',
    headerNames: 'Headers',
  });
  const { id, name, origin, format, client, outcomes, headerNames } = webhook;
  const shown = { name, url: '', actions: webhook.actions.join(', '), format, client, headers: '' };

  function save(
    field: Fields,
    basedOn: Record<string, unknown>,
  ): ReturnType<typeof update> | ReturnType<typeof refusal> {
    const edited = editedIn(field, shown);
    const headers = edited('headers') || field('noHeaders') ? readHeaderLines(field('headers')) : undefined;
    if (typeof headers === 'string') return refusal(headers, 'headers');
    const ticked = OUTCOMES.map(([one]) => one).filter(field);
    return update({
      id,
      basedOn,
      name: edited('name'),
      url: edited('url'),
      actions: edited('actions') === undefined ? undefined : readActions(field('actions')),
      outcomes: [...ticked].sort().join() === [...outcomes].sort().join() ? undefined : ticked,
      format: edited('format') as WebhookRecord['format'] | undefined,
      client: edited('client') === '' ? null : edited('client'),
      headers,
    });
  }

  return (
    <FormModal
      title={`Edit ${name}`}
      description="It keeps its signing secret, and the events that wait."
      submit="Save"
      action={(field) => send((basedOn) => save(field, basedOn))}
      onDone={({ warning }) => toast(warning ?? 'Saved the webhook.', warning ? 'bad' : undefined)}
      onClose={onClose}
    >
      <TextField name="name" label="Name" defaultValue={name} />
      <UrlField hint={`Leave it empty to keep the one at ${origin}.`} />
      <ActionsField actions={shown.actions} />
      <Ticks
        legend="When the action"
        options={OUTCOMES.map(([one, label]) => ({ name: one, label, ticked: outcomes.includes(one) }))}
      />
      <FormatAndClient clients={clients} format={format} client={client ?? ''} />
      <HeadersField
        hint={
          headerNames.length > 0 ? `Leave it empty to keep ${headerNames.join(', ')}.` : 'Optional. One on each line.'
        }
      />
      {headerNames.length > 0 && <Choice name="noHeaders" label="Remove the stored headers" />}
    </FormModal>
  );
}

export function EditWebhook(props: Props): ReactNode {
  return <Opener label="Edit">{(close) => <EditForm {...props} onClose={close} />}</Opener>;
}
