'use client';

import type { ReactNode } from 'react';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { FormDialog } from '@/components/ui/dialog';
import { rollBackRotationAction } from '@/lib/doors/dashboard/actions/rotation';
import type { RotationRecord } from '@/lib/pure/schemas/rotation';

export function RollBack({ rotation: { id, fromVersion } }: { rotation: RotationRecord }): ReactNode {
  const rollBackRotation = useAction(rollBackRotationAction);
  return (
    <AdminOnly>
      <FormDialog
        button={{ label: 'Roll back' }}
        title={`Roll back to v${fromVersion}?`}
        description={`Data key v${fromVersion} becomes current again and every envelope returns to it. Values written meanwhile are kept.`}
        submit="Roll back"
        action={() => rollBackRotation({ id })}
      />
    </AdminOnly>
  );
}
