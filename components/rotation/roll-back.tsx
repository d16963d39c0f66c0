'use client';

import type { ReactNode } from 'react';
import { AdminOnly, useDashboard } from '@/components/shell/dashboard-context';
import { FormDialog } from '@/components/ui/dialog';
import type { RotationRecord } from '@/lib/pure/schemas/rotation';

export function RollBack({ rotation: { id, fromVersion } }: { rotation: RotationRecord }): ReactNode {
  const { rollBackRotationAction } = useDashboard();
  return (
    <AdminOnly>
      <FormDialog
        button={{ label: 'Roll back' }}
        title={`Roll back to v${fromVersion}?`}
        description={`Data key v${fromVersion} becomes current again and every envelope returns to it. Values written meanwhile are kept.`}
        submit="Roll back"
        action={() => rollBackRotationAction({ id })}
      />
    </AdminOnly>
  );
}
