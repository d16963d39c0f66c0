import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import { Notice } from '@/components/ui/notice';

export function MasterKeyReminder(): ReactNode {
  return (
    <Notice tone="warn">
      Without the master key, nothing stored here can be read again.{' '}
      <Link href="/settings" className="link">
        Back up the master key
      </Link>
    </Notice>
  );
}
