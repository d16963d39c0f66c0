import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { FormDialog } from '@/components/ui/dialog';
import { toast } from '@/components/ui/toast';
import { setSensitiveAction } from '@/lib/doors/dashboard/actions/values';
import type { SecretRef } from '@/lib/pure/schemas/secrets';

export function SensitiveMark({ client, name, sensitive }: SecretRef & { sensitive: boolean }): ReactNode {
  const setSensitive = useAction(setSensitiveAction);
  const mark = (): ReturnType<typeof setSensitive> => setSensitive({ client, name, sensitive: !sensitive });
  if (!sensitive)
    return (
      <ActionButton action={mark} onDone={() => toast(`${name} is sensitive again.`)}>
        Mark as sensitive
      </ActionButton>
    );
  return (
    <FormDialog
      button={{ label: 'Mark as not sensitive' }}
      title={`Mark ${name} as not sensitive?`}
      description="This is for settings such as a port. Whatever value it gets, it will be on no checklist after a leak, will not be masked in a job’s log, and will not be found in a text."
      submit="Mark it"
      action={mark}
      onDone={() => toast(`Marked ${name} as not sensitive.`)}
    />
  );
}
