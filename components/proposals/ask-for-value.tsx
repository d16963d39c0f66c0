import type { ReactNode } from 'react';
import { useDashboard } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { FormDialog } from '@/components/ui/dialog';
import { SelectField, TextField } from '@/components/ui/fields';
import { plural } from '@/lib/base/text';
import { DAY, fromNow } from '@/lib/base/time';
import { createRequestAction } from '@/lib/doors/dashboard/actions/proposals';

const LIVES = [1, 3, 7, 14].map((days) => [String(days), plural(days, 'day')] as const);

export function AskForValue({ client }: { client: string }): ReactNode {
  const createRequest = useAction(createRequestAction);
  const { showOnce } = useDashboard();
  return (
    <FormDialog
      button={{ label: 'Ask someone for a value' }}
      title="Ask someone for a value"
      description={`You get a link that works once. They need no account, and ${client} changes only when what they enter is approved.`}
      submit="Make the link"
      action={(field) =>
        createRequest({
          client,
          names: field('names').match(/[^\s,;]+/g) ?? [],
          note: field('note'),
          expiresAt: fromNow(Number(field('days')) * DAY).toISOString(),
        })
      }
      onDone={({ url, warning }) =>
        showOnce({
          title: 'Send them this link',
          description: `It is shown this once. Whoever has it can hand in values, and can read none. ${warning ?? ''}`,
          label: 'link',
          text: url,
        })
      }
    >
      <TextField name="names" label="Names" placeholder="STRIPE_KEY, STRIPE_WEBHOOK_SECRET" className="font-mono" />
      <TextField name="note" label="Note" hint="Optional. They see the names and this, and nothing else." />
      <SelectField name="days" label="The link lasts" options={LIVES} defaultValue="3" />
    </FormDialog>
  );
}
