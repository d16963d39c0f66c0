import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/notice';
import type { Edit } from '@/lib/pure/schemas/changes';

export function verbOf(edit: Edit): string {
  if (edit.do !== 'set') return edit.do;
  return edit.expectedVersion === 0 ? 'add' : 'change';
}

export function EditBadge({ edit }: { edit: Edit }): ReactNode {
  return <Badge tone="accent">To {verbOf(edit)}</Badge>;
}
