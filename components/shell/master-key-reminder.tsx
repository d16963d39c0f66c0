'use client';

import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import { Notice } from '@/components/ui/notice';

/** With `overviewSaysIt`, the notice about backups there has the same link. */
export function MasterKeyReminder({ overviewSaysIt }: { overviewSaysIt: boolean }): ReactNode {
  if (usePathname() === '/' && overviewSaysIt) return null;
  return (
    <Notice tone="warn">
      Without the master key, nothing stored here can be read again.{' '}
      <Link href="/settings" className="link">
        Back up the master key
      </Link>
    </Notice>
  );
}
