import type { ReactNode } from 'react';
import { Notice } from '@/components/ui/notice';

export function ExposureNotice(): ReactNode {
  return (
    <Notice tone="warn">
      Re-encrypting does not take back values that were already read. If someone had the key and a copy of the database,
      change each secret where it was issued, and store the new value here.
    </Notice>
  );
}
