'use client';

import { useId, type ReactNode } from 'react';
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
  const edit = editable && (
    <BasedDialog
      record={client}
      labels={{ includes: 'Includes' }}
      button={{ label: 'Change the includes' }}
      title={`Change the includes of ${name}`}
      description="Everyone who may read this client gets the values of those that it includes."
      submit="Save"
      action={(field, basedOn) =>
        updateClient({ client: name, basedOn, includes: field('includes').match(/[^\s,]+/g) ?? [] })
      }
      onDone={() => toast('Saved the includes.')}
    >
      {(shown) => <IncludesField client={shown} />}
    </BasedDialog>
  );
  return (
    <Card
      title="Includes"
      description={
        includes.length > 0
          ? `It takes the secrets of ${includes.join(', ')}, unless it has one of that name.`
          : 'None. Keep a value that several clients need in one client, and include that in the others.'
      }
      actions={edit}
    />
  );
}
