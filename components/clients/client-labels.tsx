'use client';

import type { ReactNode } from 'react';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { BasedDialog } from '@/components/ui/basis';
import { Card } from '@/components/ui/page';
import { toast } from '@/components/ui/toast';
import { updateClientAction } from '@/lib/doors/dashboard/actions/secrets';
import type { ClientRecord } from '@/lib/pure/schemas/secrets';
import { LabelFields, readLabels } from './label-fields';

export function ClientLabels({ client }: { client: ClientRecord }): ReactNode {
  const updateClient = useAction(updateClientAction);
  const { name, project, environment } = client;
  const edit = (
    <AdminOnly>
      <BasedDialog
        record={client}
        labels={{ project: 'Project', environment: 'Environment' }}
        button={{ label: 'Change the labels' }}
        title={`Change the labels of ${name}`}
        description="This moves access: grants for the old labels stop covering this client, and those for the new ones begin to."
        submit="Save"
        action={(field, basedOn) => updateClient({ client: name, basedOn, ...readLabels(field) })}
        onDone={() => toast('Saved the labels.')}
      >
        {(shown) => <LabelFields labels={shown} />}
      </BasedDialog>
    </AdminOnly>
  );
  return (
    <Card
      title="Labels"
      description={
        (project ?? environment)
          ? `Project ${project ?? 'none'}, environment ${environment ?? 'none'}. Grants for these cover this client.`
          : 'None. With a project and an environment, one grant can cover many clients.'
      }
      actions={edit}
    />
  );
}
