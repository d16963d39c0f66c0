'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { useLoaded } from '@/components/shell/use-loaded';
import { BasedDialog } from '@/components/ui/basis';
import { Notice } from '@/components/ui/notice';
import { toast } from '@/components/ui/toast';
import { plural, someNames } from '@/lib/base/text';
import { deleteClientAction, lossesOfClientAction } from '@/lib/doors/dashboard/actions/secrets';
import type { ClientSummary } from '@/lib/operations/clients/summarize-clients';
import { Needs } from './client-rights';

function Losses({ client, secrets, keys }: { client: string; secrets: number; keys: number }): ReactNode {
  const losses = useLoaded(lossesOfClientAction, { client });
  const { upstreams = [], syncs = [] } = losses?.ok ? losses.data : {};
  return (
    <>
      <p>
        This removes {plural(secrets, 'secret')} with all history, and revokes {plural(keys, 'API key')}. It cannot be
        undone.
      </p>
      {upstreams.length > 0 && (
        <Notice tone="bad">
          It has the credential of these upstreams, whose calls will fail: {someNames(upstreams)}.
        </Notice>
      )}
      {syncs.length > 0 && (
        <Notice tone="warn">
          These syncs end, and their copies stay on the platforms: {someNames(syncs)}. To remove the copies, delete each
          sync first.
        </Notice>
      )}
    </>
  );
}

export function DeleteClient({
  summary: { name, secrets, keys, ...client },
  includers,
}: {
  summary: ClientSummary;
  includers: number;
}): ReactNode {
  const deleteClient = useAction(deleteClientAction);
  const router = useRouter();
  return (
    <Needs level="manage">
      {includers > 0 || client.protected ? (
        <p className="text-muted justify-self-end">
          It cannot be deleted while {includers > 0 ? 'another client includes it' : 'it is protected'}.
        </p>
      ) : (
        <BasedDialog
          record={{ secrets, keys: keys ?? 0 }}
          labels={{ secrets: 'Secrets', keys: 'API keys' }}
          button={{ label: 'Delete this client', variant: 'risky', className: 'justify-self-end' }}
          title={`Delete ${name}?`}
          typed={name}
          submit="Delete for good"
          variant="danger"
          action={(_field, basedOn) => deleteClient({ client: name, basedOn })}
          onDone={() => {
            router.replace('/clients');
            toast(`Deleted ${name}.`);
          }}
        >
          {(shown) => <Losses client={name} {...shown} />}
        </BasedDialog>
      )}
    </Needs>
  );
}
