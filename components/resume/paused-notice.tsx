import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import { Notice } from '@/components/ui/notice';

export function PausedNotice({ mayReview }: { mayReview?: boolean }): ReactNode {
  return (
    <Notice tone="warn">
      <strong className="font-semibold">This is a restored copy, and it is paused.</strong> It runs no source, sync,
      webhook or backup until an admin resumes it.{' '}
      {mayReview && (
        <Link href="/resume" className="link">
          Review and resume
        </Link>
      )}
    </Notice>
  );
}
