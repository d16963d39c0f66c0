'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { FormDialog } from '@/components/ui/dialog';
import { Choice } from '@/components/ui/fields';
import { toast } from '@/components/ui/toast';
import { plural, someNames } from '@/lib/base/text';
import { deleteSyncAction } from '@/lib/doors/dashboard/actions/syncs';
import type { SyncDetails } from '@/lib/pure/schemas/syncs';

export function DeleteSync({ sync: { client, name, copies, where } }: { sync: SyncDetails }): ReactNode {
  const remove = useAction(deleteSyncAction);
  const router = useRouter();
  return (
    <FormDialog
      button={{ label: 'Delete', variant: 'risky' }}
      title={`Delete the sync ${name}?`}
      description={`It has written ${plural(copies.length, 'name')} to ${where}.`}
      submit="Delete the sync"
      variant="danger"
      action={(field) => remove({ client, name, removeCopies: field('copies') === 'remove' })}
      onDone={() => {
        router.replace(`/clients/${client}/syncs`);
        toast(`Deleted the sync ${name}.`);
      }}
    >
      {copies.length > 0 && (
        <>
          <Choice
            type="radio"
            name="copies"
            value="keep"
            defaultChecked
            label="Keep its copies there"
            hint="They stay as they are. Replacements and sources no longer wait for them."
          />
          <Choice
            type="radio"
            name="copies"
            value="remove"
            label="Remove its copies"
            hint={`Whatever needs them there fails: ${someNames(copies.map((copy) => copy.name))}.`}
          />
        </>
      )}
    </FormDialog>
  );
}
