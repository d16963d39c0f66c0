'use client';

import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/notice';
import { localToday } from '@/components/ui/time';
import { useHydrated } from '@/components/ui/use-hydrated';
import { isOverdue, isSoonDue } from '@/lib/pure/due';
import type { Due } from '@/lib/pure/schemas/secrets';

/** Nothing until the day is near. */
export function DueBadge({ due }: { due?: Due }): ReactNode {
  const today = useHydrated() ? localToday() : undefined;
  if (!isSoonDue(due)) return null;
  const [late, soon] = due.reason === 'certificate' ? ['Expired', 'Expires soon'] : ['Overdue', 'Due soon'];
  return isOverdue(due, today) ? <Badge tone="bad">{late}</Badge> : <Badge tone="warn">{soon}</Badge>;
}
