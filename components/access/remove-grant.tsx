'use client';

import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { FormDialog } from '@/components/ui/dialog';
import { toast } from '@/components/ui/toast';
import { deleteGrantAction } from '@/lib/doors/dashboard/actions/access';
import { describeScope } from '@/lib/pure/access';
import type { GrantRecord } from '@/lib/pure/schemas/access';

export function RemoveGrant({ grant }: { grant: GrantRecord }): ReactNode {
  const deleteGrant = useAction(deleteGrantAction);
  const { id, level, subjectName } = grant;
  const access = `${level} on ${describeScope(grant)}`;
  return (
    <FormDialog
      button={{ label: 'Remove', variant: 'quiet', 'aria-label': `Remove ${access} from ${subjectName}` }}
      title={`Take this access from ${subjectName}?`}
      description={`They lose ${access} from their next request, unless another grant gives it too. Values that they have read stay known to them.`}
      submit="Remove"
      variant="danger"
      action={() => deleteGrant({ id })}
      onDone={() => toast(`Removed ${access}.`)}
    />
  );
}
