'use client';

import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { ButtonLink } from '@/components/ui/button';
import { FormDialog } from '@/components/ui/dialog';
import { toast } from '@/components/ui/toast';
import { deleteUpstreamAction, updateUpstreamAction } from '@/lib/doors/dashboard/actions/upstreams';
import type { UpstreamRecord } from '@/lib/pure/schemas/upstreams';
import { readRequest, readTarget, RequestFields, TargetFields } from './upstream-fields';

export function UpstreamActions({ upstream, clients }: { upstream: UpstreamRecord; clients: string[] }): ReactNode {
  const [update, remove] = [useAction(updateUpstreamAction), useAction(deleteUpstreamAction)];
  const { name } = upstream;
  return (
    <>
      <ButtonLink href={`/keys?open=issue&upstream=${name}`}>Issue a key</ButtonLink>
      <FormDialog
        button={{ label: 'Edit' }}
        title={`Edit ${name}`}
        description="A change holds from the next call."
        submit="Save"
        action={(field) => update({ name, ...readTarget(field), ...readRequest(field, upstream) })}
        onDone={() => toast(`Saved ${name}.`)}
      >
        <TargetFields clients={clients} settings={upstream} />
        <RequestFields settings={upstream} />
      </FormDialog>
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
