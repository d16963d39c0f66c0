'use client';

import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { FormDialog } from '@/components/ui/dialog';
import { TextField } from '@/components/ui/fields';
import { toast } from '@/components/ui/toast';
import { markReviewedAction } from '@/lib/doors/dashboard/actions/audit';

export function MarkReviewed({ seq, label }: { seq: number; label: string }): ReactNode {
  const markReviewed = useAction(markReviewedAction);
  return (
    <FormDialog
      button={{ label }}
      title={`Mark the log as reviewed up to event ${seq}`}
      description="The mark holds for the whole team, and is itself an event."
      submit="Mark as reviewed"
      action={(field) => markReviewed({ seq, note: field('note') })}
      onDone={() => toast(`Reviewed up to event ${seq}.`)}
    >
      <TextField name="note" label="Note" placeholder="Weekly review, nothing unusual" />
    </FormDialog>
  );
}
