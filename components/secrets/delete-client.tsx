'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { FormDialog } from '@/components/ui/dialog';
import { toast } from '@/components/ui/toast';
import { plural } from '@/lib/base/text';
import { deleteClientAction } from '@/lib/doors/dashboard/actions/secrets';
import type { ClientSummary } from '@/lib/operations/secrets/summarize-clients';
import { Needs } from './client-rights';

export function DeleteClient({
  summary: { name, secrets, keys },
  includers,
}: {
  summary: ClientSummary;
  includers: number;
}): ReactNode {
  const deleteClient = useAction(deleteClientAction);
  const router = useRouter();
  return (
    <Needs level="manage">
      {includers > 0 ? (
        <p className="text-muted justify-self-end">It cannot be deleted while another client includes it.</p>
      ) : (
        <FormDialog
          button={{ label: 'Delete this client', variant: 'risky', className: 'justify-self-end' }}
          title={`Delete ${name}?`}
          description={`This removes ${plural(secrets, 'secret')} with all history, and revokes ${plural(keys ?? 0, 'API key')}. It cannot be undone.`}
          typed={name}
          submit="Delete for good"
          variant="danger"
          action={() => deleteClient({ client: name })}
          onDone={() => {
            router.replace('/clients');
            toast(`Deleted ${name}.`);
          }}
        />
      )}
    </Needs>
  );
}
