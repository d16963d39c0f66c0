'use client';

import { ListChecks, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { useApproval } from '@/components/proposals/approval';
import { sayProposed } from '@/components/proposals/say-proposed';
import { currentIn, SecretConflict } from '@/components/secrets/secret-conflict';
import { useAction } from '@/components/shell/use-action';
import { Button } from '@/components/ui/button';
import { FormDialog } from '@/components/ui/dialog';
import { TextField } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import type { Refusal } from '@/components/ui/result';
import { toast } from '@/components/ui/toast';
import type { Result } from '@/lib/base/result';
import { plural } from '@/lib/base/text';
import { editSecretsAction } from '@/lib/doors/dashboard/actions/changes';
import type { Edit } from '@/lib/pure/schemas/changes';
import { useDraft } from './draft';
import { EditBadge } from './edit-badge';
import { WhatBreaks } from './what-breaks';

export function EditSeveral(): ReactNode {
  const { edits, setEdits } = useDraft();
  return (
    <Button aria-pressed={Boolean(edits)} className="aria-pressed:bg-accent-wash" onClick={() => setEdits(edits ?? [])}>
      <ListChecks /> Edit several
    </Button>
  );
}

function Review({ edits }: { edits: Edit[] }): ReactNode {
  const editSecrets = useAction(editSecretsAction);
  const { setEdits, editOf } = useDraft();
  const approval = useApproval([...new Set(edits.map(({ client }) => client))], { noted: true });

  async function save(field: Fields): Promise<Result<unknown> | Refusal> {
    const { propose, override } = approval.read(field);
    const result = await editSecrets({ edits, note: field('note'), override, propose: propose && approval.proposed });
    if (result.ok) toast(propose ? sayProposed(result.data) : `Saved ${plural(edits.length, 'edit')}.`);
    const current = currentIn(result);
    const overtaken = current && editOf(current.client, current.name);
    if (result.ok || !overtaken) return result;
    setEdits(edits.map((edit) => (edit === overtaken ? { ...edit, expectedVersion: current.version } : edit)));
    return { ...result, notice: <SecretConflict {...current} /> };
  }

  return (
    <FormDialog
      button={{ label: 'Review', variant: 'primary' }}
      title="Review the edits"
      description="They are saved together, so a program that fetches its secrets gets all of them or none."
      submit={approval.label(`Save ${plural(edits.length, 'edit')}`)}
      action={save}
      onDone={() => setEdits(undefined)}
    >
      <ul aria-label="Edits" className="max-h-80 divide-y overflow-y-auto rounded-lg border">
        {edits.map((edit) => (
          <li key={`${edit.client}/${edit.name}`} className="flex items-center gap-3 py-1.5 pr-1.5 pl-3">
            <span className="w-24 shrink-0">
              <EditBadge edit={edit} />
            </span>
            <span className="min-w-0 flex-1 wrap-anywhere">
              <code>
                {edit.name}
                {edit.do === 'rename' && ` → ${edit.to}`}
              </code>
              <span className="text-muted block text-xs">
                {edit.client}
                {edit.do === 'rename' && edit.content && ' · with a new value'}
                {edit.do === 'restore' && ` · version ${edit.version}`}
                {edit.do === 'copy' && ` · from ${edit.from}`}
                {edit.do === 'set' && edit.template && ' · template'}
                {edit.do === 'set' && !edit.value && ' · an empty value'}
              </span>
            </span>
            <Button
              variant="quiet"
              aria-label={`Leave out ${edit.name} of ${edit.client}`}
              onClick={() => setEdits(edits.filter((other) => other !== edit))}
            >
              <X />
            </Button>
          </li>
        ))}
      </ul>
      {edits.some((edit) => edit.do === 'delete') && approval.proposed.length === 0 && (
        <WhatBreaks key={edits.length} edits={edits} />
      )}
      <TextField name="note" label="Note" hint="Optional, for the history. It is not encrypted as a value is." />
      {approval.fields}
    </FormDialog>
  );
}

/** Stays in view while edits are gathered. */
export function DraftBar(): ReactNode {
  const { edits, setEdits } = useDraft();
  if (!edits) return null;
  const count = plural(edits.length, 'unsaved edit');
  return (
    <section
      aria-label="Unsaved edits"
      className="bg-surface border-accent sticky bottom-3 z-30 flex flex-wrap items-center justify-end gap-2 rounded-lg border px-4 py-2.5 shadow-lg"
    >
      <p aria-live="polite" className="min-w-0 flex-1 basis-28 truncate">
        {edits.length > 0 ? (
          <>
            <span className="font-medium">{count}:</span>{' '}
            <code className="text-muted">{[...new Set(edits.map(({ name }) => name))].join(', ')}</code>
          </>
        ) : (
          'Nothing is saved until you review it.'
        )}
      </p>
      <Button onClick={() => (edits.length === 0 || confirm(`Discard ${count}?`)) && setEdits(undefined)}>
        {edits.length > 0 ? 'Discard' : 'Stop editing'}
      </Button>
      {edits.length > 0 && <Review edits={edits} />}
    </section>
  );
}
