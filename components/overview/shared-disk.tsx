'use client';

import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { Link } from '@/components/ui/link';
import { Notice } from '@/components/ui/notice';
import { dismissSharedDiskAction } from '@/lib/doors/dashboard/actions/backups';

export function SharedDisk({ keyIsCopied }: { keyIsCopied: boolean }): ReactNode {
  const dismiss = useAction(dismissSharedDiskAction);
  return (
    <Notice
      tone={keyIsCopied ? 'neutral' : 'warn'}
      action={<ActionButton action={() => dismiss(undefined)}>Got it</ActionButton>}
    >
      Backups are on, but they share a disk with the data, and would be lost with it. Only the master key opens them,
      and {keyIsCopied ? 'a copy of that is kept elsewhere' : 'nobody has confirmed that it is copied elsewhere'}.{' '}
      <Link href="/settings" className="link">
        {keyIsCopied ? 'See the backups' : 'Back up the master key'}
      </Link>
    </Notice>
  );
}
