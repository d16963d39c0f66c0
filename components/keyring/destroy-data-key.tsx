'use client';

import type { ReactNode } from 'react';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { FormDialog } from '@/components/ui/dialog';
import { Notice } from '@/components/ui/notice';
import { toast } from '@/components/ui/toast';
import { destroyDataKeyAction } from '@/lib/doors/dashboard/actions/rotation';

export function DestroyDataKey({ version }: { version: number }): ReactNode {
  const destroyDataKey = useAction(destroyDataKeyAction);
  const name = `v${version}`;
  return (
    <AdminOnly>
      <FormDialog
        button={{ label: `Destroy ${name}`, variant: 'risky' }}
        title={`Destroy data key ${name}?`}
        description="No envelope needs it. Once it is gone, no rotation can be rolled back to it."
        typed={name}
        submit="Destroy for good"
        variant="danger"
        action={() => destroyDataKey({ version })}
        onDone={() => toast(`Destroyed data key ${name}.`)}
      >
        <Notice tone="warn">
          Backups made before now hold their own copy of {name}. They still restore with the master key, and anyone who
          has {name} and one of those databases can read it. Make a new backup, then delete the old ones.
        </Notice>
      </FormDialog>
    </AdminOnly>
  );
}
