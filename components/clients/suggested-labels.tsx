'use client';

import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { FormDialog } from '@/components/ui/dialog';
import { Ticks } from '@/components/ui/fields';
import { Card } from '@/components/ui/page';
import { refusal } from '@/components/ui/result';
import { toast } from '@/components/ui/toast';
import { plural } from '@/lib/base/text';
import { confirmLabelsAction } from '@/lib/doors/dashboard/actions/projects';
import type { Suggestion } from '@/lib/operations/projects/suggest-labels';

export function SuggestedLabels({ suggestions }: { suggestions: Suggestion[] }): ReactNode {
  const confirmLabels = useAction(confirmLabelsAction);
  const options = suggestions.map(({ client, project, environment, grants }) => ({
    name: `label/${client}`,
    label: `${client}: ${project} in ${environment}`,
    hint: grants > 0 ? `${plural(grants, 'grant')} would begin to cover it.` : undefined,
    ticked: true,
  }));
  const review = (
    <FormDialog
      button={{ label: 'Review the labels' }}
      title="Label these clients?"
      description="Their names and secrets stay as they are. Grants for a project or an environment cover the clients that have that label."
      submit="Confirm"
      action={(field) => {
        const clients = suggestions.filter(({ client }) => field(`label/${client}`));
        return clients.length > 0 ? confirmLabels({ clients }) : refusal('Tick at least one client.');
      }}
      onDone={() => toast('Saved the labels.')}
    >
      <Ticks legend="Clients" options={options} />
    </FormDialog>
  );
  return (
    <Card
      title="See environments side by side"
      description={`The name ${suggestions[0]?.client} looks like a project and an environment. With those labels, a project’s clients share one page.`}
      actions={review}
    />
  );
}
