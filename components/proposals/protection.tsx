'use client';

import type { ReactNode } from 'react';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { BasedDialog } from '@/components/ui/basis';
import { Notice } from '@/components/ui/notice';
import { Card } from '@/components/ui/page';
import { toast } from '@/components/ui/toast';
import { updateClientAction } from '@/lib/doors/dashboard/actions/secrets';
import type { ClientRecord } from '@/lib/pure/schemas/secrets';

/** `warning` is for a client that too few people could approve a change to. */
export function Protection({ client, warning }: { client: ClientRecord; warning?: string }): ReactNode {
  const updateClient = useAction(updateClientAction);
  const { name, includes, protected: isOn } = client;
  const warned = warning && <Notice tone="warn">{warning}</Notice>;
  const verb = isOn ? 'End the protection' : 'Protect';
  const toggle = (
    <AdminOnly>
      <BasedDialog
        key={verb}
        record={client}
        labels={{ includes: 'Includes' }}
        button={{ label: verb, variant: isOn ? 'risky' : undefined }}
        title={isOn ? `End the protection of ${name}?` : `Protect ${name}?`}
        description={
          isOn
            ? 'Anyone with write access can then change it alone. Other admins are told on their overview.'
            : `Every change to it${includes.length > 0 ? `, and to ${includes.join(', ')},` : ''} then needs a second person’s approval, and keys that write to it are refused. A personal key reads it only for an hour after keyward login --browser --protected.`
        }
        submit={verb}
        action={(_field, basedOn) => updateClient({ client: name, basedOn, protected: !isOn })}
        onDone={() => toast(isOn ? `${name} is no longer protected.` : `${name} is protected.`)}
      >
        {() => !isOn && warned}
      </BasedDialog>
    </AdminOnly>
  );
  return (
    <Card
      title="Protection"
      description={
        isOn ? 'On. No one person changes what its programs get.' : 'Off. Anyone with write access can change it alone.'
      }
      actions={toggle}
    >
      {isOn && warned && <div className="p-3">{warned}</div>}
    </Card>
  );
}
