'use client';

import { useId, type ReactNode } from 'react';
import { OverrideField } from '@/components/proposals/approval';
import { useDashboard } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { useLoaded } from '@/components/shell/use-loaded';
import { BasedDialog } from '@/components/ui/basis';
import { TextField } from '@/components/ui/fields';
import { Card } from '@/components/ui/page';
import { toast } from '@/components/ui/toast';
import { scopeChoicesAction } from '@/lib/doors/dashboard/actions/access';
import { updateClientAction } from '@/lib/doors/dashboard/actions/secrets';
import type { ClientRecord } from '@/lib/pure/schemas/secrets';

function IncludesField({ client: { name, includes } }: { client: ClientRecord }): ReactNode {
  const choices = useLoaded(scopeChoicesAction, undefined);
  const listId = useId();
  const others = choices?.ok ? choices.data.clients.filter((other) => other !== name && !includes.includes(other)) : [];
  return (
    <>
      <TextField
        name="includes"
        label="Included clients"
        placeholder="shared-mail"
        defaultValue={includes.join(', ')}
        list={listId}
        hint="Names with commas between them. Where two have the same secret, the later wins. You must manage each that you add."
      />
      <datalist id={listId}>
        {others.map((other) => (
          <option key={other} value={[...includes, other].join(', ')} />
        ))}
      </datalist>
    </>
  );
}

export function ClientIncludes({ client, editable }: { client: ClientRecord; editable: boolean }): ReactNode {
  const updateClient = useAction(updateClientAction);
  const { name, includes } = client;
  const { isAdmin } = useDashboard().viewer;
  const edit = editable && (isAdmin || !client.protected) && (
    <BasedDialog
      record={client}
      labels={{ includes: 'Includes' }}
      button={{ label: 'Change the includes' }}
      title={`Change the includes of ${name}`}
      description="Everyone who may read this client gets the values of those that it includes."
      submit={client.protected ? 'Override' : 'Save'}
      action={(field, basedOn) =>
        updateClient({
          client: name,
          basedOn,
          includes: field('includes').match(/[^\s,]+/g) ?? [],
          override: client.protected ? field('override') : undefined,
        })
      }
      onDone={() => toast('Saved the includes.')}
    >
      {(shown) => (
        <>
          <IncludesField client={shown} />
          {client.protected && <OverrideField />}
        </>
      )}
    </BasedDialog>
  );
  return (
    <Card
      title="Includes"
      description={
        includes.length > 0
          ? `It takes the secrets of ${includes.join(', ')}, unless it has one of that name.${client.protected ? ' While it is protected, only an admin’s override changes that.' : ''}`
          : 'None. Keep a value that several clients need in one client, and include that in the others.'
      }
      actions={edit}
    />
  );
}
