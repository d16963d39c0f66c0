import type { ReactNode } from 'react';
import { useLoaded } from '@/components/shell/use-loaded';
import { Notice } from '@/components/ui/notice';
import { previewEditsAction } from '@/lib/doors/dashboard/actions/changes';
import type { Edit } from '@/lib/pure/schemas/changes';

/** Asks the server what these edits would break, before they are confirmed. */
export function WhatBreaks({ edits }: { edits: Edit[] }): ReactNode {
  const preview = useLoaded(previewEditsAction, { edits });
  const warnings = preview?.ok ? preview.data.flatMap(({ warning }) => warning ?? []) : [];
  return warnings.length > 0 && <Notice tone="bad">{warnings.join(' ')}</Notice>;
}
