'use client';

import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { FormDialog } from '@/components/ui/dialog';
import { toast } from '@/components/ui/toast';
import { resumeAction } from '@/lib/doors/dashboard/actions/backups';

export function ResumeButton(): ReactNode {
  const resume = useAction(resumeAction);
  return (
    <FormDialog
      button={{ label: 'Resume', variant: 'primary' }}
      title="Does this copy replace the original?"
      description="It will change the passwords of your sources, push your syncs, send your webhooks, and write and remove backups in the original’s folder and bucket. Resume only if the original has stopped for good."
      submit="Yes, resume"
      action={() => resume(undefined)}
      onDone={() => toast('Resumed.')}
    />
  );
}
