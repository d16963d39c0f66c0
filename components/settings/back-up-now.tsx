'use client';

import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { toast } from '@/components/ui/toast';
import { backUpNowAction } from '@/lib/doors/dashboard/actions/backups';

export function BackUpNow(): ReactNode {
  const backUpNow = useAction(backUpNowAction);
  return (
    <ActionButton
      action={() => backUpNow(undefined)}
      onDone={({ warning, offSite }) =>
        warning
          ? toast(warning, 'bad')
          : toast(`Made and checked a backup${offSite ? ', and copied it off-site' : ''}.`)
      }
    >
      Back up now
    </ActionButton>
  );
}
