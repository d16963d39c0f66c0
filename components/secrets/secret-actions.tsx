import type { ReactNode } from 'react';
import { useDraft, useEditForm } from '@/components/changes/draft';
import { WhatBreaks } from '@/components/changes/what-breaks';
import { BasedDialog, type BasisLabels } from '@/components/ui/basis';
import { Button } from '@/components/ui/button';
import { Opener } from '@/components/ui/dialog';
import { TextField } from '@/components/ui/fields';
import { refusal } from '@/components/ui/result';
import { LIMITS, SECRET_NAME, SECRET_NAME_RULE } from '@/lib/pure/schemas/limits';
import { SecretEditor, type EditedSecret } from './secret-editor';

const VERSION = { version: ['Version', (version = 0) => String(version || 'deleted')] } satisfies BasisLabels<{
  version?: number;
}>;

interface Props {
  client: string;
  secret: EditedSecret;
  /** After a renaming or a deletion, saved or not. */
  onGone?: () => void;
}

export function editVerbFor({ version, from }: EditedSecret): string {
  return from ? 'Override' : version ? 'Change' : 'Add';
}

/** What can be done to a name. Each is saved or proposed at once, or joins the unsaved edits. */
export function SecretActions({ client, secret, onGone }: Props): ReactNode {
  const draft = useDraft();
  const form = useEditForm([client]);
  const { name, version, from, overrides } = secret;
  const edit = draft.editOf(client, name);
  const based = { record: { version }, labels: VERSION };
  if (secret.source) return null;
  return (
    <>
      <Opener label={editVerbFor(secret)}>
        {(close) => <SecretEditor client={client} secret={secret} onClose={close} />}
      </Opener>
      {edit && (
        <Button onClick={() => draft.setEdits(draft.edits?.filter((other) => other !== edit))}>Drop the edit</Button>
      )}
      {version && !from && !edit && (
        <>
          <BasedDialog
            {...based}
            button={{ label: 'Rename' }}
            title={`Rename ${name}`}
            description="The value moves to the new name. The old name is deleted, and keeps the earlier versions. Programs that ask for it get an error."
            submit={form.label('Rename')}
            action={(field, _basedOn, shown) => {
              const to = field('name').trim();
              if (to === name) return refusal('Enter another name.', 'name');
              if (!SECRET_NAME.test(to)) return refusal(SECRET_NAME_RULE, 'name');
              return form.submit(
                [{ do: 'rename', client, name, to, expectedVersion: shown.version }],
                `Renamed ${name} to ${to}.`,
                field,
              );
            }}
            onDone={onGone}
          >
            {() => (
              <>
                <TextField name="name" label="New name" defaultValue={name} className="font-mono" />
                {form.fields}
              </>
            )}
          </BasedDialog>
          <BasedDialog
            {...based}
            button={{ label: 'Delete', variant: 'risky' }}
            title={`Delete ${name}?`}
            description={`Programs that read it from ${client} get ${overrides ? `the value of ${overrides}` : 'an error'} from their next request. You can bring it back for ${LIMITS.restoreDays} days.`}
            submit={form.label('Delete')}
            variant="danger"
            action={(field, _basedOn, shown) =>
              form.submit([{ do: 'delete', client, name, expectedVersion: shown.version }], `Deleted ${name}.`, field)
            }
            onDone={onGone}
          >
            {() => (
              <>
                {form.proposed.length === 0 && <WhatBreaks edits={[{ do: 'delete', client, name }]} />}
                {form.fields}
              </>
            )}
          </BasedDialog>
        </>
      )}
    </>
  );
}
