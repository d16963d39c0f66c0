'use client';

import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { BasedDialog } from '@/components/ui/basis';
import { ButtonLink } from '@/components/ui/button';
import { FormDialog } from '@/components/ui/dialog';
import { toast } from '@/components/ui/toast';
import { deleteUpstreamAction, updateUpstreamAction } from '@/lib/doors/dashboard/actions/upstreams';
import type { UpstreamRecord } from '@/lib/pure/schemas/upstreams';
import { readRequest, readTarget, RequestFields, TargetFields } from './upstream-fields';

export function UpstreamActions({ upstream, clients }: { upstream: UpstreamRecord; clients: string[] }): ReactNode {
  const update = useAction(updateUpstreamAction);
  const remove = useAction(deleteUpstreamAction);
  const { name } = upstream;
  return (
    <>
      <ButtonLink href={`/keys?open=issue&upstream=${name}`}>Issue a key</ButtonLink>
      <BasedDialog
        record={upstream}
        labels={{
          baseUrl: 'Base URL',
          client: 'Client',
          secret: 'Secret',
          header: 'Header',
          prefix: 'Prefix',
          paths: 'Paths',
        }}
        button={{ label: 'Edit' }}
        title={`Edit ${name}`}
        description="A change holds from the next call."
        submit="Save"
        action={(field, basedOn, shown) =>
          update({ name, basedOn, ...readTarget(field), ...readRequest(field, shown) })
        }
        onDone={() => toast(`Saved ${name}.`)}
      >
        {(shown) => (
          <>
            <TargetFields clients={clients} settings={shown} />
            <RequestFields settings={shown} />
          </>
        )}
      </BasedDialog>
      <FormDialog
        button={{ label: 'Delete', variant: 'risky' }}
        title={`Delete ${name}?`}
        description="Every key loses it at once. The secret stays."
        submit="Delete"
        variant="danger"
        action={() => remove({ name })}
        onDone={() => toast(`Deleted ${name}.`)}
      />
    </>
  );
}
