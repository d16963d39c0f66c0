import type { ReactNode } from 'react';
import { AreaField, SelectField, TextField } from '@/components/ui/fields';

export const FORMATS = { standard: 'Signed JSON', slack: 'A sentence, for Slack' };

export const readActions = (text: string): string[] => text.split(/[\s,]+/).filter(Boolean);

export function UrlField({ hint }: { hint: string }): ReactNode {
  return <TextField name="url" label="URL" className="font-mono" placeholder="https://" hint={hint} />;
}

export function ActionsField({ actions }: { actions?: string }): ReactNode {
  return (
    <TextField
      name="actions"
      label="Actions"
      className="font-mono"
      placeholder="key.*, proposal.create"
      defaultValue={actions}
      hint="As in the audit log. * stands for any text."
    />
  );
}

/** Without `clients`, only the format. */
export function FormatAndClient(props: { clients?: string[]; format?: string; client?: string }): ReactNode {
  const { clients, format, client } = props;
  return (
    <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
      <SelectField name="format" label="Format" defaultValue={format} options={Object.entries(FORMATS)} />
      {clients && (
        <SelectField
          name="client"
          label="Client"
          defaultValue={client}
          options={[...new Set(['', ...clients, client ?? ''])].map((name) => [name, name || 'Every client'])}
        />
      )}
    </div>
  );
}

export function HeadersField({ hint }: { hint: string }): ReactNode {
  return <AreaField name="headers" label="Headers" rows={2} placeholder="Authorization: Bearer …" hint={hint} />;
}
