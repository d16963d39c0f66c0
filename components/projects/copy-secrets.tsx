import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { FormDialog } from '@/components/ui/dialog';
import { Choice, SelectField } from '@/components/ui/fields';
import { toast } from '@/components/ui/toast';
import { plural } from '@/lib/base/text';
import { copySecretsAction } from '@/lib/doors/dashboard/actions/changes';
import type { Column } from '@/lib/operations/projects/survey-project';
import { includesLevel } from '@/lib/pure/access';

interface Props {
  columns: Column[];
  names: string[];
  /** For a name that this one lacks. */
  to?: Column;
  onDone?: () => void;
}

export function asOptions(columns: Column[]): [string, string][] {
  return columns.map(({ client, title }) => [client, title]);
}

export function CopySecrets({ columns, names, to, onDone }: Props): ReactNode {
  const copySecrets = useAction(copySecretsAction);
  const sources = columns.filter(({ level }) => includesLevel(level, 'read'));
  const targets = to ? [to] : columns.filter(({ level }) => includesLevel(level, 'write'));
  if (sources.length === 0 || targets.length === 0) return null;
  return (
    <FormDialog
      button={{ label: to ? 'Copy from another' : 'Copy across', variant: to ? 'plain' : 'primary' }}
      title={`Copy ${names.length === 1 ? names.join() : plural(names.length, 'secret')}`}
      description="The server copies the values at once, as one change that can be undone. Each is a read by you in the audit log."
      submit="Copy"
      action={(field) =>
        copySecrets({ client: field('to'), from: field('from'), names, overwrite: Boolean(field('overwrite')) })
      }
      onDone={({ added, changed, unchanged }) => {
        const same = unchanged.length > 0 ? ` ${plural(unchanged.length, 'was', 'were')} the same already.` : '';
        toast(`Copied ${plural(added.length + changed.length, 'secret')}.${same}`);
        onDone?.();
      }}
    >
      <div className="grid grid-cols-2 gap-4">
        <SelectField name="from" label="From" options={asOptions(sources)} />
        <SelectField
          name="to"
          label="To"
          options={asOptions(targets)}
          defaultValue={targets.find((target) => target !== sources[0])?.client}
        />
      </div>
      {!to && <Choice name="overwrite" label="Overwrite" hint="Replace the values that differ there." />}
    </FormDialog>
  );
}
