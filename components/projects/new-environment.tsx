import { useState, type ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { FormDialog } from '@/components/ui/dialog';
import { Choice, SelectField, TextField } from '@/components/ui/fields';
import { Notice } from '@/components/ui/notice';
import { toast } from '@/components/ui/toast';
import { createEnvironmentAction } from '@/lib/doors/dashboard/actions/projects';
import type { Column } from '@/lib/operations/projects/survey-project';
import { includesLevel } from '@/lib/pure/access';
import { asOptions } from './copy-secrets';

interface Props {
  project: string;
  columns: Column[];
}

function EnvironmentFields({ project, columns }: Props): ReactNode {
  const [environment, setEnvironment] = useState('');
  const [from, setFrom] = useState(columns.find(({ shared }) => !shared) ?? columns[0]);
  return (
    <>
      <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
        <TextField
          name="environment"
          label="Environment"
          placeholder="staging"
          onChange={(event) => setEnvironment(event.target.value.trim())}
        />
        <TextField
          name="name"
          label="Client name"
          placeholder={`${project}-${environment || 'staging'}`}
          hint="Optional."
        />
      </div>
      <SelectField
        name="from"
        label="With the names of"
        options={asOptions(columns)}
        value={from?.client}
        onChange={(event) => setFrom(columns.find(({ client }) => client === event.target.value))}
      />
      {includesLevel(from?.level, 'read') && (
        <>
          <Choice name="values" label="Copy the values too" hint="Otherwise each is empty until you fill it in." />
          <Choice
            name="templates"
            defaultChecked
            label="Copy the templates"
            hint="As they were written, with any text that stands around their parts."
          />
        </>
      )}
      {from && !includesLevel(from.level, 'read') && (
        <Notice tone="warn">You cannot read {from.title}, so every name is empty, also that of a template.</Notice>
      )}
      {from && !from.passesIncludesOn && (
        <Notice tone="warn">
          Including {from.includes.join(', ')} takes the level manage there, so the included names become its own.
        </Notice>
      )}
      {from?.passesIncludesOn && from.includes.length > 0 && (
        <Choice
          name="includes"
          defaultChecked
          label={`Include ${from.includes.join(', ')} too`}
          hint="Its readers get those values. Otherwise the included names become its own."
        />
      )}
    </>
  );
}

export function NewEnvironment({ project, columns }: Props): ReactNode {
  const createEnvironment = useAction(createEnvironmentAction);
  return (
    <FormDialog
      button={{ label: 'New environment' }}
      title="New environment"
      description="A new client of this project. Grants for its project and environment cover it at once."
      submit="Create"
      action={(field) =>
        createEnvironment({
          project,
          environment: field('environment').trim(),
          name: field('name').trim() || undefined,
          from: field('from'),
          values: Boolean(field('values')),
          templates: Boolean(field('templates')),
          includes: Boolean(field('includes')),
        })
      }
      onDone={({ name }) => toast(`Created ${name}.`)}
    >
      <EnvironmentFields {...{ project, columns }} />
    </FormDialog>
  );
}
