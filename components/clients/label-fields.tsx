import type { ReactNode } from 'react';
import { TextField } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import type { Labels } from '@/lib/pure/access';

export function readLabels(field: Fields): Labels {
  return { project: field('project').trim() || null, environment: field('environment').trim() || null };
}

export function LabelFields({ labels, hint }: { labels?: Labels; hint?: string }): ReactNode {
  return (
    <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
      <TextField
        name="project"
        label="Project"
        placeholder="billing"
        defaultValue={labels?.project ?? ''}
        hint={hint}
      />
      <TextField
        name="environment"
        label="Environment"
        placeholder="prod"
        defaultValue={labels?.environment ?? ''}
        hint={hint}
      />
    </div>
  );
}
